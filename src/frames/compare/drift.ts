import type { Block } from './blocks';

/** Neighbouring blocks are joined while their means are this correlated, down to `minGroups` of them. */
const maxCorrelation = 0.1;
const minGroups = 8;

/** A run that is one long drift is still counted as this many independent stretches. Found by simulation. */
const minStretches = 1.45;

/** Two runs follow one script if their blocks, or their steps from block to block, are this correlated. */
const scriptCorrelation = { levels: 0.85, steps: 0.7 };

/** How many blocks in a row it takes to outlast the run's slow drifts. */
export function groupSize(blocks: readonly Block[]): number {
  let means = meansOf(blocks);
  while (means.length > minGroups && neighbourCorrelation(means) > maxCorrelation) means = inPairs(means);
  return blocks.length / means.length;
}

/**
 * How many times too small the resampled variance may be, for drifts that outlast even the longest groups.
 * It is 1 for two runs that rise and fall together, since their drift is the script and not chance.
 */
export function driftFactor(before: readonly Block[], after: readonly Block[]): number {
  if (followOneScript(meansOf(before), meansOf(after))) return 1;
  const [a, b] = [before, after].map((blocks) => {
    if (blocks.length / groupSize(blocks) > minGroups) return 1;
    const means = inPairs(meansOf(blocks));
    const seen = neighbourCorrelation(means);
    // Kendall's correction: a short series understates its own correlation.
    const actual = seen + (1 + 3 * seen) / means.length;
    const stretches = Math.max((means.length * (1 - actual)) / (1 + actual), minStretches);
    return Math.max((minGroups - 1) / (stretches - 1), 1);
  });
  return (a + b) / 2;
}

function followOneScript(a: number[], b: number[]): boolean {
  const stepsOf = (means: number[]) => means.slice(1).map((mean, i) => mean - means[i]);
  return (
    correlation(a, b) > scriptCorrelation.levels ||
    correlation(stepsOf(a), stepsOf(b)) > scriptCorrelation.steps
  );
}

function meansOf(blocks: readonly Block[]): number[] {
  return blocks.map((block) => block.sumMs / block.frames);
}

function inPairs(means: number[]): number[] {
  return Array.from({ length: means.length / 2 }, (_, i) => (means[2 * i] + means[2 * i + 1]) / 2);
}

function neighbourCorrelation(values: number[]): number {
  const offsets = offsetsOf(values);
  return dot(offsets.slice(1), offsets) / dot(offsets, offsets);
}

function correlation(a: number[], b: number[]): number {
  const [x, y] = [a, b].map(offsetsOf);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

function offsetsOf(values: number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
