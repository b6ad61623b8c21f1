import { maxProfileDepth } from '../../../../protocol/limits';
import type { Site } from '../../../../protocol/messages';
import type { ProfilerTrace } from '../../../../protocol/page';
import type { Sample } from '../../../../protocol/profile';

/** Twice what a page's profiler holds. */
export const maxTraceSamples = 2000;

/** The profiler's interval, which is 16 ms on Windows. */
const askedIntervalMs = 10;

/** The samples of a self-profiler's trace, each centred on its time, in ms. Throws on a trace of the wrong shape. */
export function samplesOf(trace: ProfilerTrace): Sample[] {
  const taken = trace.samples.slice(-maxTraceSamples);
  const waitsMs = taken.slice(1).map(({ timestamp }, i) => timestamp - taken[i].timestamp);
  const usualWaitMs = waitsMs.sort((a, b) => a - b).at(waitsMs.length >> 1) ?? 0;
  const duration = Math.min(Math.max(usualWaitMs, askedIntervalMs), 2 * askedIntervalMs);
  const stacks = new Map<number | undefined, Site[]>();
  return taken.map(({ timestamp, stackId }) => {
    if (!stacks.has(stackId)) stacks.set(stackId, callsOf(trace, stackId));
    return { when: timestamp - duration / 2, duration, calls: stacks.get(stackId)! };
  });
}

/** The profiler knows where a function begins, but not which of its lines was running. */
function callsOf(trace: ProfilerTrace, stackId: number | undefined): Site[] {
  const calls: Site[] = [];
  while (stackId !== undefined && calls.length < 2 * maxProfileDepth) {
    const { frameId, parentId } = trace.stacks[stackId];
    const frame = trace.frames[frameId];
    const [line, column] = [Number(frame.line) || 0, Number(frame.column) || 0];
    const url = frame.resourceId === undefined ? '' : String(trace.resources[frame.resourceId]);
    calls.push({ name: String(frame.name), url, line, column, start: [line, column] });
    stackId = parentId;
  }
  return calls;
}
