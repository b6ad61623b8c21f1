/** Tells what rows are, from a stretch of them in which the durations and the clock may disagree. */
import { median } from '../search';
import type { Drift } from './drift';
import { type Meaning, minFrameTimeShare, type ClockPace, type StatedFrame, type Source } from './sources';

export interface ClockEvidence {
  /** The rows that have been passed on already. They come before the rows that are to be judged. */
  before: readonly StatedFrame[];
  held: readonly StatedFrame[];
  source: Source;
  perMs: number;
}

export interface Diagnosis extends ClockPace {
  meaning: Meaning;
  /** The durations add up to more than the clock shows, and the clock cannot correct them. */
  outruns?: boolean;
}

const windowsTickMs = 15.625;

/** Fewer steps than this may be odd by chance. */
const minTellingSteps = 16;
const minSystematicSteps = 3;

/** A duration this many times the usual, beside a longer step, is a stall that was clamped. */
const clampFactor = 1.5;

/** Marks the held rows that follow a gap. `drift` has seen all that is before them, and is taken through them. */
export function diagnose(evidence: ClockEvidence, drift: Drift): Diagnosis {
  const { before, held, source, perMs } = evidence;
  const rows = [...before, ...held].filter((row) => row.joins);
  const pace = paceOf(rows, perMs);
  pace.tick = drift.tick = Math.max(pace.tick, drift.tick);
  const latest = rows.slice(-Math.max(held.length, minTellingSteps));
  if (fillsPartOfTime(latest, pace.tick, source.isMeasured ? 1 : minSystematicSteps)) {
    if (pace.usualStep >= source.polledFromMs * perMs) return { ...pace, meaning: 'polled' };
    return { ...pace, meaning: latest.every((row) => isFixedStep(row, perMs)) ? 'smoothed' : 'work' };
  }
  drift.wanders = rows.some(
    (row) => row.step + pace.tick < 0.7 * Math.min(row.duration, row.previousDuration),
  );
  let outruns = false;
  for (const [index, row] of held.entries()) {
    // Some engines state a delta a frame late.
    const mismatch = drift.add(row, Math.max(row.duration, held.at(index + 1)?.duration ?? 0));
    if (!mismatch) continue;
    drift.restart(row.duration);
    if (mismatch === 'early') outruns = true;
    else if (isGap(row, pace, evidence)) row.followsGap = true;
    else return { ...pace, meaning: 'smoothed' };
  }
  const isPolled = source.mayPoll
    ? outruns || ignoresFrames(latest)
    : outruns && repeatsOnTimer(latest, pace);
  return { ...pace, meaning: isPolled ? 'polled' : 'frames', outruns };
}

/** Whether a step is too long to be taken for a frame on the clock's word alone. */
export function isSilence(row: StatedFrame, { tick, usualStep }: ClockPace, longestStall: number): boolean {
  const stated = Math.max(row.duration, row.previousDuration);
  return stated < clampFactor * usualStep && row.step - stated - tick > Math.max(longestStall, 4 * usualStep);
}

/** A duration that is again and again the usual period of a simulation is that, and not work. */
export function isFixedStep({ duration, previousDuration }: StatedFrame, perMs: number): boolean {
  const isPeriodOf = (fps: number) => Math.abs(duration / perMs - 1000 / fps) < 0.05;
  return duration === previousDuration && [30, 50, 60].some(isPeriodOf);
}

function isGap(row: StatedFrame, pace: ClockPace, { before, source, perMs }: ClockEvidence): boolean {
  if (source.isMeasured || isSilence(row, pace, source.longestStallMs * perMs)) return true;
  const stated = Math.max(row.duration, row.previousDuration);
  const longest = Math.max(...before.slice(0, -1).map(({ duration }) => duration));
  const looksClamped = stated >= Math.min(clampFactor * pace.usualStep, 1.1 * longest);
  return !!source.mayDrop && !looksClamped && followsClock(before, pace);
}

/** Durations that vary, and each time just as the clock does, are neither smoothed nor fixed. */
function followsClock(rows: readonly StatedFrame[], { tick, usualStep }: ClockPace): boolean {
  const joined = rows.filter((row) => row.joins && !row.followsGap);
  const tolerance = tick + usualStep / 1000;
  const fits = ({ step, duration, previousDuration }: StatedFrame) =>
    Math.min(Math.abs(step - duration), Math.abs(step - previousDuration)) <= tolerance;
  const varies = ({ duration, previousDuration }: StatedFrame) =>
    Math.abs(duration - previousDuration) > tolerance;
  return joined.length >= minTellingSteps && joined.every(fits) && joined.some(varies);
}

function paceOf(rows: readonly StatedFrame[], perMs: number): ClockPace {
  const forward = rows.map((row) => row.step).filter((step) => step > 0);
  if (forward.length === 0) return { tick: 0, usualStep: 0 };
  const usualStep = median(forward);
  // A clock that often stands still moves a whole tick when it moves.
  if (forward.length < 0.95 * rows.length) {
    return { tick: Math.min(...forward), usualStep: (usualStep * forward.length) / rows.length };
  }
  const tickMs = [windowsTickMs, 1].find((ms) => movesInTicks(forward, ms * perMs));
  return { tick: (tickMs ?? 0) * perMs, usualStep };
}

/** The readings of a coarse clock may have been rounded once more, to a unit that is far smaller. */
function movesInTicks(steps: readonly number[], tick: number): boolean {
  let ticks = 0;
  const lands = (step: number) => Math.abs((ticks += step / tick) - Math.round(ticks)) < 0.07;
  return steps.length >= minTellingSteps && steps.every(lands);
}

/** One stall makes the sum short as well, so most stretches must be short. Each is long against the tick. */
function fillsPartOfTime(rows: readonly StatedFrame[], tick: number, minSteps: number): boolean {
  const isShort = (some: readonly StatedFrame[]) => {
    // It is not known on which side of a timestamp its frame lies.
    const stated = Math.max(sumOf(some, 'duration'), sumOf(some, 'previousDuration'));
    return stated < minFrameTimeShare * sumOf(some, 'step') - tick;
  };
  const parts: StatedFrame[][] = [];
  let [from, span] = [0, 0];
  for (const [index, { step }] of rows.entries()) {
    span += step;
    if (step <= 0 || span < 4 * tick) continue;
    parts.push(rows.slice(from, index + 1));
    [from, span] = [index + 1, 0];
  }
  const areMostShort = parts.length === 0 || parts.filter(isShort).length > parts.length / 2;
  return rows.length >= minSteps && isShort(rows) && areMostShort;
}

function sumOf(rows: readonly StatedFrame[], key: 'step' | 'duration' | 'previousDuration'): number {
  return rows.reduce((sum, row) => sum + row[key], 0);
}

/** Steps that are far more even than the durations, as those of a timer at about the frame rate are. */
function ignoresFrames(rows: readonly StatedFrame[]): boolean {
  const unevenness = (key: 'step' | 'duration') =>
    rows.slice(1).reduce((sum, row, index) => sum + Math.abs(row[key] - rows[index][key]), 0);
  return (
    rows.length >= minTellingSteps &&
    unevenness('step') < unevenness('duration') / 5 - sumOf(rows, 'step') / 1e6
  );
}

/** Whether rows come at even steps of the clock and mostly repeat the duration before, as when a logger polls. */
function repeatsOnTimer(rows: readonly StatedFrame[], { tick, usualStep }: ClockPace): boolean {
  const repeats = rows.filter((row) => row.duration === row.previousDuration).length;
  const even = rows.filter((row) => Math.abs(row.step - usualStep) <= tick + usualStep / 4).length;
  return repeats < rows.length && repeats >= rows.length / 4 && even >= 0.9 * rows.length;
}
