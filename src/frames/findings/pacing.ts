import { accountAt } from '../account/account';
import { busyMs } from '../account/parts';
import { spreadOver } from '../account/spread';
import type { Timeline } from '../history/timeline';
import { formatFps, formatMs } from '../format';
import { median } from '../search';
import type { Statement } from './finding';
import type { Inquiry } from './problems';
import { sentences } from './words';

/** The frames are judged in this many stretches of this length, of which at least half must alternate. */
const stretches = 8;
const stretchFrames = 96;

/** The average meets the budget if it is at most this much over. */
const maxMeanFactor = 1.03;

/** A player sees the difference between two lengths from about here. */
const minGapMs = 3;
const minGapFactor = 1.25;

/** This share of the frames must be near one of the two lengths: within the second share of the gap between them. */
const minNearShare = 0.85;
const nearGapShare = 0.2;

/** The rarer length has at least this share of the frames, and at most the second share of those follow their like. */
const minRareShare = 0.12;
const maxRepeatShare = 0.15;

/** A length is a whole number of refreshes if it is within this share of one refresh. */
const refreshTolerance = 0.15;

interface Rhythm {
  shortMs: number;
  longMs: number;
  /** The indexes of the frames of each length. */
  short: number[];
  long: number[];
}

/** Undefined unless the average meets the budget, and frames are long and short by turns though their work is not. */
export function pacingFinding(inquiry: Inquiry): Statement | undefined {
  const { history, range, totals, budgetMs } = inquiry;
  const [from, to] = history.timeline.spanOf(range);
  const count = Math.floor((to - from) / stretchFrames);
  const rhythms = spreadOver([0, count], stretches).flatMap(
    (at) => rhythmOf(history.timeline, from + at * stretchFrames, budgetMs) ?? [],
  );
  if (rhythms.length === 0 || rhythms.length < Math.min(count, stretches) / 2) return undefined;
  const [shortMs, longMs] = [median(rhythms.map((it) => it.shortMs)), median(rhythms.map((it) => it.longMs))];
  const gapMs = longMs - shortMs;
  const workMsOf = (length: 'short' | 'long') =>
    median(
      rhythms[0][length]
        .map((index) => accountAt(history, index))
        .map((it) => busyMs(it) + it.gpu + it.system),
    );
  if (workMsOf('long') - workMsOf('short') > gapMs / 2) return undefined;

  const fps = (1000 * totals.frames) / totals.sumMs;
  const refreshes = shortMs / gapMs;
  const isOnRefreshes = refreshes > 0.5 && Math.abs(refreshes - Math.round(refreshes)) < refreshTolerance;
  const displayHz = Math.round((1000 * (2 * Math.round(refreshes) + 1)) / (shortMs + longMs));
  const text = sentences(
    `The game averages ${formatFps(fps)} FPS, but its pace is uneven: frames of ${formatMs(shortMs)} and ${formatMs(longMs)} ms alternate.`,
    isOnRefreshes &&
      `That is what a cap of ${Math.round(fps)} FPS gives on a display of ${displayHz} Hz, since it does not divide that rate.`,
  );
  return { kind: 'pacing', text };
}

function rhythmOf(timeline: Timeline, from: number, budgetMs: number): Rhythm | undefined {
  const indexes = Array.from({ length: stretchFrames }, (_, at) => from + at);
  const msOf = (index: number) => timeline.durationAt(index);
  const meanMs = indexes.reduce((sum, index) => sum + msOf(index), 0) / stretchFrames;
  const isLong = (index: number) => msOf(index) > meanMs;
  const [short, long] = [indexes.filter((index) => !isLong(index)), indexes.filter(isLong)];
  const rare = short.length < long.length ? short : long;
  if (meanMs > maxMeanFactor * budgetMs || rare.length < minRareShare * stretchFrames) return undefined;

  const [shortMs, longMs] = [short, long].map((some) => median(some.map(msOf)));
  const gapMs = longMs - shortMs;
  if (gapMs < minGapMs || longMs < minGapFactor * shortMs) return undefined;
  const near = indexes.filter(
    (index) => Math.abs(msOf(index) - (isLong(index) ? longMs : shortMs)) < nearGapShare * gapMs,
  );
  const repeats = rare.filter((index, at) => rare[at - 1] === index - 1);
  const alternates =
    near.length >= minNearShare * stretchFrames && repeats.length <= maxRepeatShare * rare.length;
  return alternates ? { shortMs, longMs, short, long } : undefined;
}
