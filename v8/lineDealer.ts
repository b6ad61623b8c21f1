import type { CpuNode } from './cpuProfile';

export const maxRememberedFunctions = 4096;

/** A function has a burst in a frame that holds this many more of its samples than twice the usual number. */
const minBurstSamples = 3;

/** A number for each line of a function. */
type ByLine = Map<number, number>;

/**
 * V8 counts a function's lines over a whole profile, and does not say which sample was on which line. This deals the
 * lines out to the samples, keeping V8's totals. Where a function has a burst of samples in one frame, the burst
 * gets the lines that ran more than they usually do.
 */
export class LineDealer {
  /** For each function, the share of each line in its samples while it had no burst. */
  private readonly usualShares = new Map<string, ByLine>();

  /**
   * Gives a line for each of a node's samples, as far as V8 counted any. `frames` has the number of each sample's
   * frame, in order, out of `frameCount`.
   */
  deal(node: CpuNode, frames: readonly number[], frameCount: number): (number | undefined)[] {
    const counts = countsOf(node);
    const inBurst = burstsOf(frames, frameCount);
    const burstSize = inBurst.filter(Boolean).length;
    const { url, lineNumber, columnNumber } = node.callFrame;
    const key = `${lineNumber}:${columnNumber}:${url}`;
    // One or two long frames say nothing of what is usual.
    if (!burstSize && frameCount > 2) this.remember(key, counts);
    if (counts.size < 2) return frames.map(() => [...counts.keys()].at(0));

    const burstCounts = burstLines(counts, burstSize, this.usualShares.get(key));
    const rest = new Map([...counts].map(([line, count]) => [line, count - (burstCounts.get(line) ?? 0)]));
    const [nextOfBurst, nextOfRest] = [evenly(burstCounts), evenly(rest)];
    return inBurst.map((isInBurst) => (isInBurst ? nextOfBurst() : nextOfRest()));
  }

  /** Each profile counts as much as all those before it. */
  private remember(key: string, counts: ByLine): void {
    if (!counts.size) return;
    if (this.usualShares.size >= maxRememberedFunctions) this.usualShares.clear();
    const known = this.usualShares.get(key);
    const shares = new Map([...(known ?? [])].map(([line, share]) => [line, share / 2]));
    const total = totalOf(counts) * (known ? 2 : 1);
    for (const [line, count] of counts) shares.set(line, (shares.get(line) ?? 0) + count / total);
    this.usualShares.set(key, shares);
  }
}

/** Newer versions of V8 list a line once for each of its columns. */
function countsOf({ positionTicks = [] }: CpuNode): ByLine {
  const counts: ByLine = new Map();
  for (const { line, ticks } of positionTicks) counts.set(line, (counts.get(line) ?? 0) + ticks);
  return counts;
}

/** Whether each sample belongs to a burst. In a frame with a burst, the usual number of samples do not. */
function burstsOf(frames: readonly number[], frameCount: number): boolean[] {
  const sizes = new Array<number>(frameCount).fill(0);
  for (const frame of frames) sizes[frame]++;
  const usual = sizes.toSorted((a, b) => a - b)[(frameCount - 1) >> 1];
  return frames.map(
    (frame, at) => sizes[frame] >= 2 * usual + minBurstSamples && frames[at - usual] === frame,
  );
}

/** How many of a burst's samples each line gets. */
function burstLines(counts: ByLine, burstSize: number, usualShares?: ByLine): ByLine {
  const usualSize = totalOf(counts) - burstSize;
  // With nothing to go by, the likeliest line is the one whose count is nearest to the size of the burst.
  const likelihood = ([line, count]: [number, number]) =>
    usualShares ? count - usualSize * (usualShares.get(line) ?? 0) : -Math.abs(count - burstSize);
  const dealt: ByLine = new Map();
  let left = burstSize;
  for (const entry of [...counts].sort((a, b) => likelihood(b) - likelihood(a))) {
    const [line, count] = entry;
    const share = Math.min(left, usualShares ? Math.max(Math.ceil(likelihood(entry)), 0) : count);
    dealt.set(line, share);
    left -= share;
  }
  return dealt;
}

/** Returns a function that gives one line after another, each spread evenly and as often as its count says. */
function evenly(counts: ByLine): () => number | undefined {
  const turns = [...counts]
    .flatMap(([line, count]) => Array.from({ length: count }, (_, i) => ({ line, at: (i + 0.5) / count })))
    .sort((a, b) => a.at - b.at);
  let next = 0;
  return () => turns[next++ % turns.length]?.line;
}

function totalOf(counts: ByLine): number {
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}
