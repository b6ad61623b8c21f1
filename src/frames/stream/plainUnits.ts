import type { Unit } from '../../../protocol/messages';
import { elapsed, isOutOfOrder, type Pair } from './pair';
import { minFrameTimeShare } from './sources';
import { median } from '../search';
import { closestUnit, nsPer, toMs } from '../units';

/** What the user has said of a plain stream, in place of a guess. */
export interface UnitOverrides {
  whenUnit?: Unit;
  durationUnit?: Unit;
}

export interface UnitReading {
  whenUnit: Unit;
  durationUnit: Unit;
  /** Whether `duration` is only the work done, so that the frame time is the gap between starts. */
  durationIsWork: boolean;
  /** Whether the clock keeps up with the durations, and so can show one of them to be wrong. */
  clockIsSound: boolean;
  usualStepNs: number;
  /** The smallest step of the clock: all that its timestamps can be trusted to. */
  tickNs: number;
}

/** Units are 1000 apart, so the reading closest to this one covers 10 to 10,000 FPS. */
const believableFrameMs = 3;
const maxBelievableFps = 10_000;

/** Frames cannot last longer than the time that passed, but a rounded or badly timed one can seem to. */
const maxShare = 1.5;
const believableShare = maxShare / Math.sqrt(1000);

const minPaceMs = 150;
const maxLiveFps = 50_000;
const blockCount = 16;
const minTicksPerBlock = 20;

export function readUnits(probe: readonly Pair[], overrides: UnitOverrides): UnitReading {
  const pairs = probe.filter((pair, i) => !isOutOfOrder(probe[i - 1], pair, probe[i + 1]));
  const steps = pairs.slice(1).map((pair, i) => elapsed(pairs[i], pair));
  const tick = tickOf(steps);
  const blocks = blocksOf(pairs, steps, tick);
  const usualDuration = median(pairs.map((pair) => pair.duration));
  if (blocks.length === 0) return byDurationAlone(usualDuration, overrides);

  const step = median(blocks.map((block) => block.span / block.frames));
  const whenUnit = overrides.whenUnit ?? unitByPace(pairs, step) ?? closestUnit(step, believableFrameMs);
  const perMs = (durationOf: (block: Block) => number) =>
    median(blocks.map((block) => durationOf(block) / toMs(block.span, whenUnit)));
  // Each can be too high: the first from a wild duration, the second from uneven frames.
  const leastPerMs = Math.min(
    perMs((block) => block.duration),
    usualDuration / toMs(step, whenUnit) || Infinity,
  );
  const durationUnit = overrides.durationUnit ?? unitByShare(leastPerMs, whenUnit);
  const mostPerMs = perMs((block) => block.duration + block.doubt);
  return {
    whenUnit,
    durationUnit,
    durationIsWork: toMs(mostPerMs, durationUnit) < minFrameTimeShare,
    clockIsSound: toMs(leastPerMs, durationUnit) <= maxShare,
    usualStepNs: step * nsPer[whenUnit],
    tickNs: tick * nsPer[whenUnit],
  };
}

/** For a clock that has not moved. */
function byDurationAlone(duration: number, overrides: UnitOverrides): UnitReading {
  const durationUnit = overrides.durationUnit ?? closestUnit(duration, believableFrameMs);
  const whenUnit = overrides.whenUnit ?? durationUnit;
  const usualStepNs = duration * nsPer[durationUnit];
  return { whenUnit, durationUnit, durationIsWork: false, clockIsSound: false, usualStepNs, tickNs: 0 };
}

function tickOf(steps: readonly number[]): number {
  const forward = steps.filter((step) => step > 0);
  // A clock that often stands still moves a whole tick when it moves, and that may be 16 of its units.
  if (forward.length > 0 && forward.length < 0.75 * steps.length) return Math.min(...forward);
  return steps.every(Number.isInteger) ? 1 : 0;
}

interface Block {
  frames: number;
  span: number;
  duration: number;
  /** What `duration` may lack: it is not known on which side of a timestamp its frame lies. */
  doubt: number;
}

/**
 * Stretches that begin and end where the clock ticks, and are long against its tick. Medians over them are
 * spoilt neither by a coarse clock, nor by a pause or a jump.
 */
function blocksOf(pairs: readonly Pair[], steps: readonly number[], tick: number): Block[] {
  // The first tick may have begun before the stream did.
  const firstTick = steps.findIndex((step) => step > 0);
  const from = firstTick > 0 && steps.findLastIndex((step) => step > 0) > firstTick ? firstTick + 1 : 0;
  const span = steps.reduce((sum, step) => sum + Math.min(Math.max(step, 0), minTicksPerBlock * tick), 0);
  const minSpan = Math.min(minTicksPerBlock * tick, span / 5);
  const minFrames = steps.filter((step) => step > 0).length / blockCount;
  const blocks: Block[] = [];
  let block = { frames: 0, span: 0, duration: 0 };
  for (let i = from; i < steps.length; i++) {
    if (steps[i] < 0) continue;
    block.frames++;
    block.span += steps[i];
    block.duration += pairs[i].duration;
    if (steps[i] === 0 || block.span < minSpan || block.frames < minFrames) continue;
    const first = pairs[i + 1 - block.frames];
    blocks.push({ ...block, doubt: Math.max(pairs[i + 1].duration - first.duration, 0) });
    block = { frames: 0, span: 0, duration: 0 };
  }
  return blocks;
}

/** The unit in which the clock keeps pace with the frames' arrival. None does for a burst or a replay. */
function unitByPace(pairs: readonly Pair[], step: number): Unit | undefined {
  // The first piece to arrive may hold a backlog.
  const from = pairs.findLastIndex((pair) => pair.arrivalMs === pairs[0].arrivalMs);
  const elapsedMs = (pairs[pairs.length - 1].arrivalMs ?? 0) - (pairs[from].arrivalMs ?? 0);
  if (elapsedMs < minPaceMs) return undefined;
  const advanced = step * (pairs.length - 1 - from);
  const unit = closestUnit(advanced, elapsedMs);
  const fps = 1000 / toMs(step, unit);
  // A file poured in at about 1000 times its speed looks like a very fast game, which must match more closely.
  const maxError = fps > maxBelievableFps ? 1.5 : 3;
  const error = Math.abs(Math.log(toMs(advanced, unit) / elapsedMs));
  return error < Math.log(maxError) && fps < maxLiveFps ? unit : undefined;
}

function unitByShare(durationPerMs: number, whenUnit: Unit): Unit {
  if (durationPerMs === 0) return whenUnit;
  const unit = closestUnit(durationPerMs, believableShare);
  // 20 µs of work in a 17 ms frame is likelier than 20 ms frames that start 17 ms apart.
  const isTinyWork = nsPer[unit] === 1000 * nsPer[whenUnit] && toMs(durationPerMs, unit) > 1.1;
  return isTinyWork ? whenUnit : unit;
}
