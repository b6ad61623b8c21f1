import type { Unit } from '../../sdk/src/protocol/messages';
import { median } from './search';
import { closestUnit, nsPer, toMs } from './units';

/** One line of a plain stream. `when` counts from the stream's first, so that it stays exact. */
export interface Pair {
  when: number;
  duration: number;
  /** Absent in a file. */
  arrivalMs?: number;
}

/** What the user has said of a plain stream, in place of a guess. */
export interface UnitOverrides {
  whenUnit?: Unit;
  durationUnit?: Unit;
}

export interface Reading {
  whenUnit: Unit;
  durationUnit: Unit;
  /** Whether `duration` is only the work done, so that the frame time is the gap between starts. */
  durationIsWork: boolean;
}

/** Units are 1000 apart, so the reading closest to this one covers 10 to 10,000 FPS. */
const believableFrameMs = 3;

/** Durations that fill less than this share of the time that passed are work. */
export const minFrameTimeShare = 0.9;

/** A share of 1.5 down to 0.0015 of the time that passed, as the middle of that span. */
const believableShare = 1.5 / Math.sqrt(1000);

const minPaceMs = 150;
const maxPaceError = 3;
const maxLiveFps = 50_000;
const blockCount = 16;

export function readUnits(pairs: readonly Pair[], overrides: UnitOverrides): Reading {
  const blocks = blocksOf(pairs);
  if (blocks.length === 0) {
    // A clock that has not moved says nothing, so the durations stand alone.
    const durationUnit =
      overrides.durationUnit ?? closestUnit(median(pairs.map((pair) => pair.duration)), believableFrameMs);
    return { whenUnit: overrides.whenUnit ?? durationUnit, durationUnit, durationIsWork: false };
  }
  const step = median(blocks.map((block) => block.span / block.frames));
  const whenUnit = overrides.whenUnit ?? unitByPace(pairs, step) ?? closestUnit(step, believableFrameMs);
  const durationPerMs = median(blocks.map((block) => block.duration / toMs(block.span, whenUnit)));
  const durationUnit =
    overrides.durationUnit ?? (durationPerMs ? closestUnit(durationPerMs, believableShare) : whenUnit);
  return { whenUnit, durationUnit, durationIsWork: toMs(durationPerMs, durationUnit) < minFrameTimeShare };
}

/** The smallest step of a clock in `unit`, in ns: all that its timestamps can be trusted to. */
export function tickNs(unit: Unit, when: number): number {
  return Number.isInteger(when) ? nsPer[unit] : 0;
}

interface Block {
  frames: number;
  span: number;
  duration: number;
}

/**
 * Stretches that begin and end where the clock ticks, and are long against its tick. Medians over them are
 * spoilt neither by a coarse clock, nor by a pause or a jump.
 */
function blocksOf(pairs: readonly Pair[]): Block[] {
  const minFrames = pairs.length / blockCount;
  const blocks: Block[] = [];
  let block: Block = { frames: 0, span: 0, duration: 0 };
  // The first tick may have begun before the stream did.
  const firstTick = pairs.findIndex((pair) => pair.when !== pairs[0].when);
  const ticksLater = pairs.some((pair, i) => i > firstTick && pair.when > pairs[firstTick]?.when);
  let ticked: Block | undefined;
  for (let i = firstTick > 1 && ticksLater ? firstTick : 0; i + 1 < pairs.length; i++) {
    const step = pairs[i + 1].when - pairs[i].when;
    if (step < 0) continue;
    block = {
      frames: block.frames + 1,
      span: block.span + step,
      duration: block.duration + pairs[i].duration,
    };
    if (step === 0) continue;
    ticked = block;
    if (block.frames < minFrames || (block.span < 50 && Number.isInteger(step))) continue;
    blocks.push(block);
    block = { frames: 0, span: 0, duration: 0 };
  }
  return blocks.length || !ticked ? blocks : [ticked];
}

/** The unit in which the clock keeps pace with the frames' arrival. None does for a burst or a replay. */
function unitByPace(pairs: readonly Pair[], step: number): Unit | undefined {
  // The first piece to arrive may hold a backlog.
  const from = pairs.findLastIndex((pair) => pair.arrivalMs === pairs[0].arrivalMs);
  const elapsedMs = (pairs[pairs.length - 1].arrivalMs ?? 0) - (pairs[from].arrivalMs ?? 0);
  if (elapsedMs < minPaceMs) return undefined;
  const advanced = step * (pairs.length - 1 - from);
  const unit = closestUnit(advanced, elapsedMs);
  const error = Math.abs(Math.log(toMs(advanced, unit) / elapsedMs));
  return error < Math.log(maxPaceError) && 1000 / toMs(step, unit) < maxLiveFps ? unit : undefined;
}
