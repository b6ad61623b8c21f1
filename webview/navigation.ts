/** Everything that moves the chart or the selection, whether by pointer, key or button. */
import type { Range } from '../src/frames/range';
import type { FrameBrief, ProfileRequest, KeyStep, ViewRequest } from '../src/panel/messages';
import { changeView, post, store } from './store';

const minSpanMs = 1;

/** Zooming to a frame shows this many times its length, and enough of its neighbours to judge it by. */
const hitchContext = { lengths: 12, minMs: 600 };

export function spanMs({ fromMs, toMs }: Range): number {
  return toMs - fromMs;
}

/** The range that was last asked for, which the chart may not have caught up with. */
export function currentRange(): Range {
  return store.request.pinned ?? store.chart?.range ?? { fromMs: 0, toMs: minSpanMs };
}

export function showWindow(windowMs: ViewRequest['windowMs']): void {
  changeView({ windowMs, pinned: undefined, held: undefined, selection: undefined });
}

export function changeProfile(change: Partial<ProfileRequest>): void {
  changeView({ tab: 'profile', profile: { ...store.request.profile, ...change } });
}

export function showRange(range: Range): void {
  const pinned = { fromMs: range.fromMs, toMs: Math.max(range.toMs, range.fromMs + minSpanMs) };
  changeView({ pinned, held: undefined, selection: undefined, frameIndex: undefined });
}

export function togglePause(): void {
  const { windowMs, pinned } = store.request;
  if (pinned) changeView({ frameIndex: undefined });
  if (pinned) showWindow(windowMs);
  else changeView(paused());
}

/** The change of view that holds the chart and the figures still. It is empty if they are paused already. */
export function paused(): Partial<ViewRequest> {
  const { request, chart } = store;
  if (request.pinned || !chart) return {};
  return { pinned: within(chart.range.fromMs, spanMs(chart.range)), held: chart.scope };
}

/** `at` is the point that stays put, from 0 to 1 across the chart. */
export function zoom(factor: number, at: number): void {
  const range = currentRange();
  const newSpanMs = Math.max(spanMs(range) * factor, minSpanMs);
  changeView({ pinned: within(range.fromMs + at * (spanMs(range) - newSpanMs), newSpanMs), held: undefined });
}

export function pan(fraction: number): void {
  const range = currentRange();
  changeView({ pinned: within(range.fromMs + fraction * spanMs(range), spanMs(range)), held: undefined });
}

export function select(fromMs: number, toMs: number): void {
  changeView({ ...paused(), selection: { fromMs: Math.min(fromMs, toMs), toMs: Math.max(fromMs, toMs) } });
}

export function zoomToSelection(): void {
  const { selection } = store.request;
  if (selection)
    changeView({
      pinned: within(selection.fromMs, Math.max(spanMs(selection), minSpanMs)),
      held: undefined,
      selection: undefined,
    });
}

/** A step starts from the frame that the step before it selected, so steps wait here while the host answers one. */
let waitingSteps: KeyStep[] | undefined;

export function step(by: KeyStep['by'], hitchesOnly: boolean): void {
  if (waitingSteps) waitingSteps.push({ by, hitchesOnly });
  else postSteps([{ by, hitchesOnly }]);
}

function postSteps(steps: KeyStep[]): void {
  waitingSteps = [];
  changeView(paused());
  post({ type: 'step', steps });
}

export function onSelected(frame: FrameBrief | undefined): void {
  if (frame) selectFrame(frame);
  if (waitingSteps?.length) postSteps(waitingSteps);
  else waitingSteps = undefined;
}

/** Selects a frame, and moves the chart only if it is out of sight. */
export function selectFrame(frame: FrameBrief): void {
  const range = currentRange();
  const isInSight = frame.startMs + frame.durationMs >= range.fromMs && frame.startMs <= range.toMs;
  changeView({
    ...paused(),
    frameIndex: frame.index,
    // The findings are of all frames in view, and say nothing of the one that was chosen.
    ...(store.request.tab === 'findings' && { tab: 'hitches' }),
    ...(!isInSight && { pinned: around(frame, spanMs(range)), held: undefined }),
  });
}

export function zoomToFrame(frame: FrameBrief): void {
  const contextMs = Math.max(hitchContext.lengths * frame.durationMs, hitchContext.minMs);
  changeView({
    frameIndex: frame.index,
    held: undefined,
    selection: undefined,
    pinned: around(frame, contextMs),
  });
}

function around({ startMs, durationMs }: FrameBrief, lengthMs: number): Range {
  return within(startMs + (durationMs - lengthMs) / 2, lengthMs);
}

function within(fromMs: number, lengthMs: number): Range {
  const bounds = store.chart?.bounds ?? { fromMs, toMs: fromMs + lengthMs };
  lengthMs = Math.min(lengthMs, Math.max(spanMs(bounds), minSpanMs));
  fromMs = Math.max(Math.min(fromMs, bounds.toMs - lengthMs), bounds.fromMs);
  return { fromMs, toMs: fromMs + lengthMs };
}
