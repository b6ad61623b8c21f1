/** Reads the costs of functions and lines off a profile. A cost is in ms, or in bytes for allocations. */
import type { Site } from '../../../../protocol/messages';
import { hasOwnLine } from '../../functions';
import type { ByKind } from '../../history/samples/frameKinds';
import type { Sliced } from '../../sliced';
import type { SampledFunction } from './functionIndex';
import type { ProfiledStack, RangeProfile } from './rangeProfile';

/** `extra` is what a slow frame takes beyond a good one. */
export type FrameChoice = 'all' | 'slow' | 'hitches' | 'extra';

/** What a cost in a good frame, a slow one and a hitch is multiplied by. */
export type KindFactors = Readonly<ByKind>;

export const inAll: KindFactors = [1, 1, 1];

/** A sliver of a frame is no basis for a figure. */
const minFrames = 0.25;

export interface FunctionCost extends SampledFunction {
  /** Its busiest line, where lines are known. */
  site: Site;
  self: number;
  /** With all that it called. */
  total: number;
  calls?: number;
}

export interface LineCost {
  site: Site;
  cost: number;
}

/** Factors that give the cost of one frame. `usual` frames are all but hitches. Undefined if no such frame was sampled. */
export function perFrame(
  { frames: [good, slow, hitches] }: RangeProfile,
  choice: FrameChoice | 'usual',
): KindFactors | undefined {
  const [eachOfAll, eachSlow] = [1 / (good + slow + hitches), 1 / (slow + hitches)];
  const choices: Record<typeof choice, KindFactors> = {
    usual: [1 / (good + slow), 1 / (good + slow), 0],
    all: [eachOfAll, eachOfAll, eachOfAll],
    slow: [0, eachSlow, eachSlow],
    hitches: [0, 0, 1 / hitches],
    extra: [-1 / good, eachSlow, eachSlow],
  };
  return choices[choice].every((factor) => Math.abs(factor) < 1 / minFrames) ? choices[choice] : undefined;
}

export function weigh(weights: Readonly<ByKind>, factors: KindFactors): number {
  return weights[0] * factors[0] + weights[1] * factors[1] + weights[2] * factors[2];
}

export function costOf(stacks: readonly ProfiledStack[], factors: KindFactors): number {
  return stacks.reduce((sum, { weights }) => sum + weigh(weights, factors), 0);
}

/** Every function that ran in the frames that count, the greatest self cost first. Waiting is in none of them. */
export function* functionCosts(
  { running, index }: RangeProfile,
  factors: KindFactors,
): Sliced<FunctionCost[]> {
  const byId = new Map<number, { cost: FunctionCost; lastStack?: ProfiledStack }>();
  for (const [at, stack] of running.entries()) {
    const weight = weigh(stack.weights, factors);
    if (weight === 0 && !stack.counts) continue;
    let innermost: FunctionCost | undefined;
    for (const called of stack.functions) {
      let entry = byId.get(called.id);
      if (!entry) byId.set(called.id, (entry = { cost: { ...called, self: 0, total: 0 } }));
      // A function that calls itself is in a stack's total once.
      if (entry.lastStack !== stack) entry.cost.total += weight;
      entry.lastStack = stack;
      innermost = entry.cost;
    }
    if (innermost) innermost.self += weight;
    if (innermost && stack.counts) innermost.calls = (innermost.calls ?? 0) + weigh(stack.counts, factors);
    if (at % 1024 === 0) yield;
  }
  for (const { site } of costsByLine(running, factors).reverse()) {
    const entry = byId.get(index.functionAt(site).id);
    if (entry && hasOwnLine(site)) entry.cost.site = site;
  }
  return Array.from(byId.values(), ({ cost }) => cost).sort((a, b) => b.self - a.self || b.total - a.total);
}

/** What each line costs, with the libraries that it called if it is the game's own. The dearest comes first. */
export function costsByLine(stacks: readonly ProfiledStack[], factors: KindFactors): LineCost[] {
  const bySite = new Map<Site, number>();
  for (const { line, weights } of stacks) {
    if (line) bySite.set(line, (bySite.get(line) ?? 0) + weigh(weights, factors));
  }
  // One line may have several sites, as when native code has several addresses in it.
  const byLine = new Map<string, LineCost>();
  for (const [site, cost] of bySite) {
    const key = [site.url, site.name, site.start, site.line].join('\n');
    byLine.set(key, { site, cost: cost + (byLine.get(key)?.cost ?? 0) });
  }
  return [...byLine.values()].filter(({ cost }) => cost > 0).sort((a, b) => b.cost - a.cost);
}
