import { formatCount, plural } from './format';
import { maxWarnings } from './limits';

/** What was guessed, skipped or lost, counted by kind. */
export class Warnings {
  droppedFrames = 0;
  skippedLines = 0;
  private readonly entries = new Map<string, { count: number; describe: (count: number) => string }>();

  note(message: string): void {
    this.count(message, 1, (count) => (count > 1 ? `${message} (${formatCount(count)} times)` : message));
  }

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
    else if (count > 0 && this.entries.size < maxWarnings) this.entries.set(key, { count, describe });
  }
}
