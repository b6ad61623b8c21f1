import { type Band, Columns } from '../frames/analysis/columns';
import type { Session } from '../frames/session/session';
import { contains, type Range } from '../frames/range';
import { median } from '../frames/search';
import { countersOf } from './counters';
import { briefOf, worstFrameIn } from './frameView';
import type { ChartView, ViewRequest } from './messages';
import { originMs, scopeRange, type Subject, viewRange } from './scope';

/** More marks or gaps than this could not be told apart on screen. */
export const maxDrawnMarks = 200;
export const maxDrawnGaps = 500;

/** The pointer picks the longest frame within this many columns. */
const hoverColumns = 3;

/** A frame this many times the usual top of the chart is cut off and labelled, rather than flatten the rest. */
const outlierFactor = 4;
const minLongFrames = 5;

export function chartView(subject: Subject, request: ViewRequest): ChartView {
  const { session } = subject;
  const range = viewRange(subject, request);
  const columns = new Columns(session.timeline, range, request.columns);
  const frames = columns.band((page) => page.durations);
  const budgetMs = session.runAt(range.toMs)?.budgetMs ?? session.budgetMs;
  const scope = scopeRange(subject, request);
  const counters = countersOf(session, request, scope).filter((counter) => counter.plotted);
  return {
    range,
    bounds: session.all,
    scope,
    originMs: originMs(subject, scope),
    budgetMs,
    ceilingMs: ceilingMs(frames, budgetMs),
    frames,
    work: columns.band((page) => page.work),
    gpu: columns.band((page) => page.gpu),
    hitches: columns.hitches(),
    counters: counters.map(({ label, name, track }) => {
      const own = track === session.timeline ? columns : new Columns(track, range, request.columns);
      return { label, ...own.band((page) => page.counters.get(name)) };
    }),
    gaps: session.gaps
      .filter((gap) => gap.toMs >= range.fromMs && gap.fromMs <= range.toMs)
      .slice(-maxDrawnGaps),
    marks: marksIn(session, range),
    selected: briefOf(session, request.frameIndex),
    hovered: briefOf(session, hoveredIndex(session, range, request)),
  };
}

function marksIn(session: Session, range: Range): ChartView['marks'] {
  const restarts = session.runs
    .map((run, i) => ({ run, before: session.runs[i - 1] }))
    .filter(({ run, before }) => before && contains(range, run.range.fromMs))
    .map(({ run, before }) => {
      const label = run.hello.name === before.hello.name ? 'restart' : run.hello.name;
      return { atMs: run.range.fromMs, label, isRestart: true };
    });
  const marks = session.marks.in(range);
  const every = Math.ceil(marks.length / maxDrawnMarks);
  return [
    ...restarts,
    ...marks.filter((_, i) => i % every === 0).map(({ atMs, label }) => ({ atMs, label })),
  ];
}

function hoveredIndex(session: Session, range: Range, { hoverAt, columns }: ViewRequest): number | undefined {
  if (hoverAt === undefined) return undefined;
  const spanMs = range.toMs - range.fromMs;
  const atMs = range.fromMs + hoverAt * spanMs;
  const reachMs = (hoverColumns * spanMs) / columns;
  return worstFrameIn(session, { fromMs: atMs - reachMs, toMs: atMs + reachMs });
}

/** The top of the y axis: room for the budget and for every frame but the outliers, in steps that hold still. */
function ceilingMs({ max }: Band, budgetMs: number): number {
  // A long frame spans many columns, and must count once.
  const all = new Float32Array(max.length);
  let count = 0;
  for (let column = 0, lastMs = NaN; column < max.length; lastMs = max[column++]) {
    if (max[column] >= 0 && max[column] !== lastMs) all[count++] = max[column];
  }
  const peaks = all.subarray(0, count).sort();
  const usualPeakMs = peaks[Math.floor(0.75 * (peaks.length - 1))] ?? 0;
  // Long frames that fill most of the chart are not cut off, unless they are only a few freezes.
  const middleMs = Math.min(middleOf(max), peaks.at(-minLongFrames) ?? 0);
  const cutOffMs = outlierFactor * Math.max(usualPeakMs, budgetMs, middleMs);
  const neededMs = Math.max(1.15 * budgetMs, 1.1 * (peaks.findLast((ms) => ms <= cutOffMs) ?? 0));
  const decade = 10 ** Math.floor(Math.log10(neededMs));
  return decade * ([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((step) => decade * step >= neededMs) ?? 10);
}

/** The median of a few columns, evenly spread, which is near enough. */
function middleOf(max: Float32Array): number {
  const step = Math.ceil(max.length / 32);
  const some: number[] = [];
  for (let column = 0; column < max.length; column += step) if (max[column] >= 0) some.push(max[column]);
  return median(some) ?? 0;
}
