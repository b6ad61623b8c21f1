export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** NaN where there are no values. */
export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** How far each value lies from the mean. */
export function deviations(values: readonly number[]): number[] {
  const middle = mean(values);
  return values.map((value) => value - middle);
}

export function sumOfSquares(values: readonly number[]): number {
  return sum(values.map((value) => value * value));
}

/** How many standard errors a 99.5% interval reaches to each side, for a normal distribution. */
export const normalQuantile = 2.807;

/**
 * The same for Student's distribution with `n` degrees of freedom. The Cornish–Fisher series is within 1% from 7
 * degrees up, and a tenth low at 3.
 */
export function studentQuantile(n: number): number {
  const z = normalQuantile;
  return (
    z +
    (z ** 3 + z) / (4 * n) +
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * n ** 2) +
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / (384 * n ** 3)
  );
}
