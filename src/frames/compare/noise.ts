/** How far chance alone may move the difference between two sides. Every value here is a logarithm. */
import type { Sides } from './side';
import { deviations, mean, studentQuantile, sum, sumOfSquares } from './statistics';

/** The uncertainty of a mean. */
interface Noise {
  variance: number;
  degreesOfFreedom: number;
}

/** A run that is one long drift still counts as this many independent stretches. Found by simulation. */
const minIndependent = 3;

/** Added to the degrees of freedom of drifting stretches, whose variance is already taken at its worst. */
const driftCredit = 2;

/**
 * Added to the degrees of freedom of a few runs. Their spread is never taken to be less than the noise within
 * them, and that rules out the lucky agreement of two or three runs, which Student's distribution must allow for.
 */
const runCredit = 8;

/** The margin of the mean difference between twins. Each passage may have a level of its own. */
export function pairedMargin(differences: readonly number[], passages: readonly number[]): number {
  const groups = [...new Set(passages)]
    .map((passage) => differences.filter((value, i) => passages[i] === passage && Number.isFinite(value)))
    .filter((group) => group.length > 0);
  return marginOf([noiseOf(groups)]);
}

/** The margin of the difference between the means of unrelated stretches. */
export function unpairedMargin({ before, after }: Sides<number[][]>): number {
  return marginOf(
    [before, after].flatMap((runs) =>
      runs.map((stretches) => {
        const { variance, degreesOfFreedom } = noiseOf([stretches]);
        return { variance: variance / runs.length ** 2, degreesOfFreedom };
      }),
    ),
  );
}

/** The margin that the spread between at least three whole runs gives, and no less than `withinRuns`. */
export function marginBetweenRuns({ before, after }: Sides<number[]>, withinRuns?: number): number {
  const free = before.length + after.length - 2;
  const spread = sumOfSquares([before, after].flatMap(deviations)) / free;
  const variance = spread / before.length + spread / after.length;
  const degreesOfFreedom = free + (withinRuns === undefined ? 0 : runCredit);
  return Math.max(marginOf([{ variance, degreesOfFreedom }]), withinRuns ?? 0);
}

/** Neighbouring stretches that are alike count as fewer. */
function noiseOf(groups: number[][]): Noise {
  const residuals = groups.flatMap(deviations);
  const free = Math.max(residuals.length - groups.length, 1);
  const squares = sumOfSquares(residuals);
  const seen = sum(residuals.slice(1).map((value, i) => value * residuals[i])) / squares || 0;
  // Kendall's correction: a short series understates its own correlation.
  const alike = Math.max(seen + (1 + 3 * seen) / residuals.length, 0);
  const independent = Math.max((residuals.length * (1 - alike)) / (1 + alike), minIndependent);
  return {
    variance: squares / free / independent,
    degreesOfFreedom: Math.min(independent - 1 + driftCredit, free),
  };
}

/** Welch's interval, for a sum of means that need not be equally noisy. */
function marginOf(noises: Noise[]): number {
  const variance = sum(noises.map((noise) => noise.variance));
  if (variance === 0) return 0;
  const degrees = 1 / sum(noises.map((noise) => (noise.variance / variance) ** 2 / noise.degreesOfFreedom));
  return studentQuantile(degrees) * Math.sqrt(variance);
}

/** For each stretch, the mean over the runs of one side. */
export function meanByStretch(runs: readonly number[][]): number[] {
  return runs[0].map((_, stretch) => mean(runs.map((values) => values[stretch])));
}
