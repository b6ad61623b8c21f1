/** Keeps the host told of what the timeline wants to show. */
import type { Range } from '../../src/frames/range';
import type { FrameBrief, ViewRequest } from '../../src/panel/messages';
import { paused, selectFrame } from '../navigation';
import { changeView, store } from '../store';

function chartChoiceOf({ sessionId, frameIndex, selection, pinned }: ViewRequest): string {
  return JSON.stringify([sessionId, frameIndex, selection, pinned]);
}

/** Moving the timeline pauses a live chart, so that both stay on what the user is looking at. */
export function askForRange(range: Range): void {
  const pause = store.summary?.live ? paused() : {};
  const rangeMadeFor = chartChoiceOf({ ...store.request, ...pause });
  changeView({ ...pause, timeline: { ...store.request.timeline, range, rangeMadeFor } });
}

/** Whether the user has selected or zoomed to something else in the chart since moving the timeline. */
export function hasChartMovedOn(): boolean {
  const { timeline } = store.request;
  return !!timeline?.range && timeline.rangeMadeFor !== chartChoiceOf(store.request);
}

export function followChart(): void {
  changeView({ timeline: { toggled: store.request.timeline?.toggled } });
}

export function showOnTimeline(frame: FrameBrief): void {
  selectFrame(frame);
  followChart();
  changeView({ tab: 'timeline' });
}

export function toggleLane(id: string): void {
  const { timeline } = store.request;
  const toggled = timeline?.toggled ?? [];
  changeView({
    timeline: {
      ...timeline,
      toggled: toggled.includes(id) ? toggled.filter((it) => it !== id) : [...toggled, id],
    },
  });
}
