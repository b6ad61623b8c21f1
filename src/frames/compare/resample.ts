import type { Sliced } from '../sliced';
import type { Block } from './blocks';
import type { FigureKey } from './comparison';
import { groupSize } from './drift';

const resampleCount = 400;

/** Found by simulation: with more, the slow tail of equal runs is called different too often. */
const tailShare = 0.4;

/** One imagined run: how many times it has each block. */
export type Weights = Uint8Array;

export interface Noise {
  variance: number;
  degreesOfFreedom: number;
}

/** Runs that might have happened instead, drawn in whole blocks because neighbouring frames are alike. */
export class Resamples {
  readonly draws: Weights[];
  private readonly groups: number;

  constructor(
    readonly blocks: readonly Block[],
    random: () => number,
  ) {
    const size = groupSize(blocks);
    this.groups = blocks.length / size;
    this.draws = Array.from({ length: resampleCount }, () => {
      const weights = new Uint8Array(blocks.length);
      for (let draw = 0; draw < this.groups; draw++) {
        const first = size * Math.floor(random() * this.groups);
        weights.fill(weights[first] + 1, first, first + size);
      }
      return weights;
    });
  }

  /** The quotient of two totals over the blocks, and its noise. It is 0 where the divisor is. */
  ratio(
    dividendOf: (block: Block) => number,
    divisorOf: (block: Block) => number,
  ): Noise & { value: number } {
    const dividends = this.blocks.map(dividendOf);
    const divisors = this.blocks.map(divisorOf);
    const under = (weights: Weights) => total(dividends, weights) / total(divisors, weights);
    const value = under(new Uint8Array(this.blocks.length).fill(1));
    return { value: Number.isFinite(value) ? value : 0, ...this.noiseOf(this.draws.map(under)) };
  }

  /** The noise of the figures that depend on the ranks of frames. */
  *rankedNoise(): Sliced<(key: RankedKey) => Noise> {
    const results: Record<RankedKey, number>[] = [];
    for (const weights of this.draws) {
      results.push(rankedFigures(this.blocks, weights));
      yield;
    }
    return (key) => {
      const { variance, degreesOfFreedom } = this.noiseOf(results.map((result) => result[key]));
      // The slowest frames sit in a few of the blocks, so their variance is itself less sure.
      return {
        variance,
        degreesOfFreedom: key === 'p50Ms' ? degreesOfFreedom : degreesOfFreedom * tailShare,
      };
    };
  }

  private noiseOf(results: number[]): Noise {
    const values = results.filter(Number.isFinite);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    const spread = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(values.length, 1);
    const degreesOfFreedom = this.groups - 1;
    // Resampling k things understates their variance by (k − 1) / k.
    return { variance: (spread * this.groups) / degreesOfFreedom, degreesOfFreedom };
  }
}

export type RankedKey = Exclude<FigureKey, 'averageFps' | 'maxMs' | 'hitches'>;

function rankedFigures(blocks: readonly Block[], weights: Weights): Record<RankedKey, number> {
  const bins = blocks[0].binFrames.length;
  const binFrames = new Float64Array(bins);
  const binSumsMs = new Float64Array(bins);
  let frames = 0;
  blocks.forEach((block, position) => {
    const weight = weights[position];
    if (weight === 0) return;
    frames += weight * block.frames;
    for (let bin = 0; bin < bins; bin++) {
      binFrames[bin] += weight * block.binFrames[bin];
      binSumsMs[bin] += weight * block.binSumsMs[bin];
    }
  });
  const slowest = (oneIn: number): { leastMs: number; meanMs: number } => {
    const count = Math.ceil(frames / oneIn);
    let [left, sumMs, leastMs] = [count, 0, 0];
    for (let bin = bins - 1; bin >= 0 && left > 0; bin--) {
      if (binFrames[bin] === 0) continue;
      const taken = Math.min(left, binFrames[bin]);
      leastMs = binSumsMs[bin] / binFrames[bin];
      sumMs += taken * leastMs;
      left -= taken;
    }
    return { leastMs, meanMs: sumMs / count };
  };
  return {
    p50Ms: slowest(2).leastMs,
    p95Ms: slowest(20).leastMs,
    p99Ms: slowest(100).leastMs,
    low1PercentFps: 1000 / slowest(100).meanMs,
    low01PercentFps: 1000 / slowest(1000).meanMs,
  };
}

function total(values: readonly number[], weights: Weights): number {
  let sum = 0;
  for (let position = 0; position < values.length; position++) sum += weights[position] * values[position];
  return sum;
}
