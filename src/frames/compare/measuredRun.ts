import { assess } from '../session/assess';
import type { Session } from '../session/session';
import { SortedFrames } from '../analysis/sortedFrames';
import type { Range } from '../range';
import type { Sliced } from '../sliced';
import { type Block, blocksOf } from './blocks';
import type { ComparedRun, FigureKey } from './comparison';
import type { Estimate } from './judge';
import { type Noise, type RankedKey, Resamples } from './resample';

export interface Side {
  session: Session;
  range: Range;
}

/** With fewer frames than this, nothing is judged. */
export const minFrames = 100;

/** A figure of the slowest frames is judged once ten of them stand behind it. The worst frame never is. */
const minFramesFor: Record<FigureKey, number> = {
  averageFps: minFrames,
  p50Ms: minFrames,
  hitches: minFrames,
  p95Ms: 200,
  p99Ms: 1000,
  low1PercentFps: 1000,
  low01PercentFps: 10_000,
  maxMs: Infinity,
};

const minZoneBlocks = 8;
const msPerMinute = 60_000;

/** One side of a comparison: its exact figures, and how much each would vary by chance. */
export class MeasuredRun {
  private constructor(
    readonly run: ComparedRun,
    readonly sorted: SortedFrames,
    private readonly resamples: Resamples,
    private readonly rankedNoise: (key: RankedKey) => Noise,
  ) {}

  static *of({ session, range }: Side, random: () => number): Sliced<MeasuredRun> {
    const { timeline } = session;
    const sorted = new SortedFrames(timeline, range);
    const { figures, budgetMs, warnings, freeze, doubt } = assess(session, range);
    const { name } = (session.runAt(range.toMs) ?? session).hello;
    const run = { name, figures, budgetMs, warnings, ...(freeze && { freeze }), ...(doubt && { doubt }) };
    yield;
    const resamples = new Resamples(
      yield* blocksOf(session, range, sorted.percentile(0), sorted.percentile(100)),
      random,
    );
    return new MeasuredRun(run, sorted, resamples, yield* resamples.rankedNoise());
  }

  get blocks(): readonly Block[] {
    return this.resamples.blocks;
  }

  figure(key: FigureKey): Estimate {
    const value = this.run.figures[key] ?? 0;
    if (key === 'hitches') return this.rate((block) => block.hitches);
    if (key === 'maxMs' || this.run.figures.frames < minFramesFor[key]) return { value };
    if (key !== 'averageFps') return this.estimate(value, this.rankedNoise(key));
    const noise = this.resamples.ratio(
      (block) => 1000 * block.frames,
      (block) => block.sumMs,
    );
    return this.estimate(value, noise);
  }

  /** The median varies as the medians of the blocks do. */
  gpu(): Estimate | undefined {
    const value = this.run.figures.gpuP50Ms;
    if (value === undefined) return undefined;
    const countOf = (block: Block) => Number(block.gpuP50Ms !== undefined);
    const noise = this.resamples.ratio((block) => block.gpuP50Ms ?? 0, countOf);
    return this.estimate(value, this.blocks.filter(countOf).length >= minZoneBlocks ? noise : undefined);
  }

  zone(key: string): Estimate {
    const framesOf = (block: Block) => block.zones.get(key)?.frames ?? 0;
    const { value, ...noise } = this.resamples.ratio((block) => block.zones.get(key)?.sumMs ?? 0, framesOf);
    // A zone that ran in only a block or two looks the same in every resample, which proves nothing.
    const blocks = this.blocks.filter(framesOf).length;
    return this.estimate(value, blocks === 0 || blocks >= minZoneBlocks ? noise : undefined);
  }

  cause(key: string): Estimate {
    return this.rate((block) => block.causes.get(key)?.hitches ?? 0);
  }

  private rate(countOf: (block: Block) => number): Estimate {
    const minutesOf = (block: Block) => block.sumMs / msPerMinute;
    const { value, variance, degreesOfFreedom } = this.resamples.ratio(countOf, minutesOf);
    const minutes = this.blocks.reduce((sum, block) => sum + minutesOf(block), 0);
    // A few evenly spread events look steadier than they are: a count varies at least as Poisson's does.
    const leastVariance = value > 0 ? value / minutes : 0;
    return this.estimate(value, { variance: Math.max(variance, leastVariance), degreesOfFreedom });
  }

  private estimate(value: number, noise: Noise | undefined): Estimate {
    const { figures, doubt } = this.run;
    return figures.frames < minFrames || doubt?.timing === 'broken' ? { value } : { value, noise };
  }
}
