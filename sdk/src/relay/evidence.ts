import { toNs } from '../core/recorder';
import { maxStackDepth } from '../protocol/limits';
import type { Notice, Site } from '../protocol/messages';
import type { ProfilerTrace, ScriptTiming } from '../protocol/page';
import { type LateFrame, stacksNotice } from '../server/stacks';

/** The profiler's samples that fall in a late frame. */
export function stacksFromTrace(trace: ProfilerTrace, frame: LateFrame): Notice | undefined {
  const samples = trace.samples
    .filter(({ timestamp }) => timestamp >= frame.whenMs && timestamp <= frame.whenMs + frame.durationMs)
    .map(({ timestamp, stackId }) => ({ atMs: timestamp - frame.whenMs, calls: callsOf(trace, stackId) }));
  return samples.length ? stacksNotice(frame, samples) : undefined;
}

/** The profiler knows where a function begins, but not which of its lines was running. */
function callsOf(trace: ProfilerTrace, stackId: number | undefined): Site[] {
  const calls: Site[] = [];
  while (stackId !== undefined && calls.length < maxStackDepth) {
    const { frameId, parentId } = trace.stacks[stackId];
    const { name, resourceId, line = 0, column = 0 } = trace.frames[frameId];
    calls.push({
      name,
      url: resourceId === undefined ? '' : trace.resources[resourceId],
      line,
      column,
      start: [line, column],
    });
    stackId = parentId;
  }
  return calls;
}

export function stacksFromScript(script: ScriptTiming): Notice {
  const site = {
    name: script.sourceFunctionName,
    url: script.sourceURL,
    line: 0,
    column: 0,
    offset: script.sourceCharPosition,
  };
  return {
    type: 'stacks',
    when: toNs(script.startTime + script.duration / 2),
    stacks: [{ duration: toNs(script.duration), samples: 0, calls: [site], kind: 'entry' }],
  };
}
