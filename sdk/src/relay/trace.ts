import { maxProfileDepth } from '../../../protocol/limits';
import type { Site } from '../../../protocol/messages';
import type { ProfilerTrace } from '../../../protocol/page';
import type { Sample } from '../../../protocol/profile';

/** Twice what a page's profiler holds. */
export const maxTraceSamples = 2000;

/** The profiler's interval is 10 ms, or 16 on Windows. Of a much longer wait for a sample, little is known. */
const longestSampleMs = 50;

/**
 * The samples after `afterMs`, since traces overlap, each for the time since the one before. `review` may change a
 * stack. Throws on a trace of the wrong shape.
 */
export function samplesOf(
  trace: ProfilerTrace,
  skewMs: number,
  afterMs: number,
  review: (calls: Site[]) => Site[],
): Sample[] {
  const stacks = new Map<number | undefined, Site[]>();
  const samples: Sample[] = [];
  let lastMs = afterMs;
  for (const { timestamp, stackId } of trace.samples.slice(-maxTraceSamples)) {
    const atMs = Number(timestamp) + skewMs;
    if (!(atMs > lastMs)) continue;
    const calls = stacks.get(stackId) ?? review(callsOf(trace, stackId));
    stacks.set(stackId, calls);
    const when = Math.max(lastMs, atMs - longestSampleMs);
    if (Number.isFinite(lastMs)) samples.push({ when, duration: atMs - when, calls });
    else samples.push({ when: atMs, duration: 0, calls });
    lastMs = atMs;
  }
  return samples;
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
