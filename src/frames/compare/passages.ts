/**
 * A change that touches only some scenes makes the differences between twin stretches uneven, and that is no noise.
 * So the differences are cut into passages, each of which may have a level of its own.
 */
import { median } from '../search';
import { mean, sum, sumOfSquares } from './statistics';

/** A cut must explain this share of the variance that is left, which the best cut of mere noise seldom does. */
const minExplained = 0.45;

/** A passage must differ from the rest by at least this logarithm, which is about 3%. */
const minContrast = 0.03;

/** Each round cuts out one passage. With more, too few stretches would be left to show the noise. */
const maxRounds = 4;

/** The number of each stretch's passage, counting from 0. A difference that is not known is NaN. */
export function passagesOf(differences: readonly number[]): number[] {
  const known = differences.filter(Number.isFinite);
  // A disturbance of a single stretch is noise, and the median of three passes over it.
  const smooth = known.map((_, i) => {
    const from = Math.max(Math.min(i - 1, known.length - 3), 0);
    return median(known.slice(from, from + 3));
  });
  let edges = [0, known.length];
  for (let round = 0; round < maxRounds; round++) {
    const best = bestCut(residualsOf(smooth, edges), edges);
    if (best.explained <= minExplained * sumOfSquares(residualsOf(known, edges))) break;
    edges = [...new Set([...edges, best.from, best.to])].sort((a, b) => a - b);
  }
  let [passage, at] = [0, 0];
  return differences.map((value) =>
    Number.isFinite(value) && at++ === edges[passage + 1] ? ++passage : passage,
  );
}

/** How far each value lies from the mean of its passage. */
function residualsOf(values: number[], edges: number[]): number[] {
  return edges.slice(1).flatMap((to, i) => {
    const passage = values.slice(edges[i], to);
    return passage.map((value) => value - mean(passage));
  });
}

/** The stretches of one passage that differ most from the rest of it, and the sum of squares that this explains. */
function bestCut(residuals: number[], edges: number[]): { from: number; to: number; explained: number } {
  let best = { from: 0, to: 0, explained: 0 };
  for (const [i, end] of edges.slice(1).entries()) {
    const length = end - edges[i];
    for (let from = edges[i]; from < end; from++) {
      for (let to = from + 1; to <= end && to - from < length; to++) {
        const total = sum(residuals.slice(from, to));
        const contrast = total / (to - from) + total / (length - (to - from));
        const explained = total * contrast;
        if (Math.abs(contrast) >= minContrast && explained > best.explained) best = { from, to, explained };
      }
    }
  }
  return best;
}
