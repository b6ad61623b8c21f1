import { FunctionIndex } from '../../frames/analysis/profile/functionIndex';
import { sampledThreadsIn } from '../../frames/analysis/profile/rangeProfile';
import { ownThreadName } from '../../frames/format';
import type { Range } from '../../frames/range';
import type { Session } from '../../frames/session/session';
import { worstFrameIn } from '../frameView';
import type { ViewRequest } from '../messages';
import { Boxes } from './boxes';
import type { BoxRow, Lane, TimelineView } from './messages';
import { sampleRows } from './sampleRows';
import { frameRow, gpuRow, spanRows, zoneRows } from './timedRows';

/** The timeline is for a few frames. The chart and the profile are for more. */
export const maxTimelineMs = 4000;

/** About the pixels across a wide panel. A box that is narrower than one of them cannot be told from its neighbours. */
const boxesAcross = 1200;

/** Undefined if there is no frame to show. */
export function timelineView(session: Session, scope: Range, request: ViewRequest): TimelineView | undefined {
  const wanted = request.timeline?.range ?? rangeFromChart(session, scope, request);
  if (!wanted || session.timeline.length === 0) return undefined;
  const bounds = session.all;
  const spanMs = Math.min(wanted.toMs - wanted.fromMs, maxTimelineMs, bounds.toMs - bounds.fromMs);
  const fromMs = Math.max(Math.min(wanted.fromMs, bounds.toMs - spanMs), bounds.fromMs);
  const shown = { fromMs, toMs: fromMs + spanMs };
  const boxes = new Boxes(
    { fromMs: fromMs - spanMs / 2, toMs: shown.toMs + spanMs / 2 },
    spanMs / boxesAcross,
  );

  const frames = frameRow(session, boxes);
  const gpu = gpuRow(session, boxes);
  const lanes = threadLanes(session, boxes, new Set(request.timeline?.toggled));
  if (gpu.length > 0) lanes.unshift({ id: 'gpu', name: 'GPU', rows: [gpu] });
  const { covered, labels } = boxes;
  return {
    shown,
    covered,
    bounds,
    maxSpanMs: maxTimelineMs,
    frames,
    lanes,
    labels,
    samples: samplesIn(session, shown),
  };
}

/** What is selected in the chart, or what the chart is zoomed to, or else the longest frame that the figures cover. */
function rangeFromChart(
  session: Session,
  scope: Range,
  { selection, pinned, frameIndex }: ViewRequest,
): Range | undefined {
  const { timeline, samples } = session;
  const isShort = (range?: Range) => range && range.toMs - range.fromMs <= maxTimelineMs;
  const isFrameSelected = frameIndex !== undefined && timeline.has(frameIndex);
  const zoomed = [selection, pinned].find(isShort);
  if (zoomed && !isFrameSelected) return zoomed;
  // The samples of a live game's newest frames are still on their way.
  const sampled = samples.has(scope) ? { ...scope, toMs: Math.min(scope.toMs, samples.endMs - 1) } : scope;
  const index = isFrameSelected ? frameIndex : worstFrameIn(session, sampled);
  if (index === undefined) return undefined;
  const [startMs, durationMs] = [timeline.startAt(index), timeline.durationAt(index)];
  // A neighbour on each side shows what a frame usually looks like, unless it is so long that it would crowd this one.
  const neighbourMs = Math.min(
    ...[index - 1, index + 1].map((at) => (timeline.has(at) ? timeline.durationAt(at) : durationMs)),
  );
  const widestMs = Math.max(1.25 * session.budgetMs, 0.3 * durationMs);
  const marginMs = Math.max(Math.min(1.25 * neighbourMs, widestMs), 0.1 * durationMs, 0.5);
  return { fromMs: startMs - marginMs, toMs: startMs + durationMs + marginMs };
}

/** The game's own thread comes first, and threads that only waited come last. Only the first is open at first. */
function threadLanes(session: Session, boxes: Boxes, toggled: Set<string>): Lane[] {
  const index = FunctionIndex.of(session.profiles);
  const others = new Set([...session.threads.keys(), ...sampledThreadsIn(session, boxes.covered)]);
  const lanes = [undefined, ...others].map((thread) => {
    const isOwn = thread === undefined;
    const id = isOwn ? 'own' : `thread ${thread}`;
    const isOpen = isOwn !== toggled.has(id);
    const store = isOwn ? session.samples : session.profiles.threads.get(thread);
    const track = isOwn ? session.timeline : session.threads.get(thread);
    const sampled = store ? sampleRows(store, index, boxes, isOpen) : { rows: [], hasRun: false };
    const zones = track ? zoneRows(session, track, boxes) : [];
    const all: BoxRow[] = [...(isOwn ? spanRows(session, boxes) : []), ...zones, ...sampled.rows];
    const rows = isOpen
      ? all
      : ([sampled.rows, zones, all].find(({ length }) => length > 0)?.slice(0, 1) ?? []);
    const hasMore = sampled.rows.length > 0 || all.length > 1;
    const lane: Lane = { id, name: thread ?? ownThreadName, isOpen: hasMore ? isOpen : undefined, rows };
    return { lane, isActive: isOwn || sampled.hasRun || zones.length > 0 };
  });
  return lanes
    .sort((a, b) => Number(b.isActive) - Number(a.isActive))
    .map(({ lane }) => lane)
    .filter(({ rows }) => rows.length > 0);
}

function samplesIn({ samples }: Session, range: Range): TimelineView['samples'] {
  if (samples.summaries.some(({ fromMs, toMs }) => fromMs < range.toMs && toMs > range.fromMs))
    return 'summed';
  return samples.has(range) ? 'single' : 'none';
}
