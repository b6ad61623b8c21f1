import { formatCount, plural } from '../format';
import { maxWarnings } from '../limits';

const losses = {
  mark: (marks: string) => `left out the oldest ${marks}`,
  gap: (gaps: string) => `stopped labelling the oldest ${gaps}, which changes no figure`,
  cause: (causes: string) => `counted ${causes} as unknown`,
  run: (runs: string) => `joined the oldest ${runs} to the next`,
};

/** What was guessed, skipped or lost, counted by kind. */
export class Warnings {
  droppedFrames = 0;
  skippedLines = 0;
  private readonly entries = new Map<string, { count: number; describe: (count: number) => string }>();
  private notes = 0;

  note(message: string): void {
    const key = `note ${message}`;
    if (this.entries.has(key) || this.notes++ < maxWarnings) {
      this.count(key, 1, (count) => (count > 1 ? `${message} (${formatCount(count)} times)` : message));
    } else {
      this.count('more notes', 1, (count) => `Left out ${plural(count, 'more warning')}.`);
    }
  }

  noteOnce(message: string): void {
    if (!this.entries.has(`note ${message}`)) this.note(message);
  }

  /** The oldest has made way for a new one. */
  forgot(what: keyof typeof losses): void {
    this.count(`forgot ${what}`, 1, (count) => `Too many ${what}s: ${losses[what](plural(count, what))}.`);
  }

  /** `reason` is one of a fixed few. */
  skipped(reason: string, lines = 1): void {
    this.skippedLines += lines;
    this.count(reason, lines, (count) => `Skipped ${plural(count, 'line')}: ${reason}.`);
  }

  dropped(frames: number, thread?: string): void {
    if (thread === undefined) this.droppedFrames += frames;
    const whose = thread === undefined ? '' : ' of other threads';
    this.count(
      `dropped${whose}`,
      frames,
      (count) => `The game dropped ${plural(count, 'frame')}${whose}: a buffer was full.`,
    );
  }

  overLimit(items: number): void {
    this.count(
      'over limit',
      items,
      (count) =>
        `Left out ${formatCount(count)} of the zones, counters or thread frames: too many in a frame, or too many names.`,
    );
  }

  list(): string[] {
    return [...this.entries.values()].map(({ count, describe }) => describe(count));
  }

  private count(key: string, count: number, describe: (count: number) => string): void {
    const entry = this.entries.get(key);
    if (entry) entry.count += count;
    else if (count > 0) this.entries.set(key, { count, describe });
  }
}
