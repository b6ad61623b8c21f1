import { toNs } from '../core/trackRecorder';
import { maxStackDepth } from '../protocol/limits';
import type { Notice, Site } from '../protocol/messages';
import type { PageEvidence, ProfilerTrace, ScriptTiming } from '../protocol/page';
import { parseNotice } from '../protocol/parse';
import { type LateFrame, type Sample, stacksNotice } from '../server/stacks';

export const maxUnexplainedFrames = 64;
export const maxWaitingScripts = 64;

/** Twice what a page's profiler holds. */
const maxTraceSamples = 2000;

/** Taking a trace costs the page a little, so a run of hitches is explained by one. */
const traceEveryMs = 500;

interface Trace {
  trace: ProfilerTrace;
  skewMs: number;
}

/** Matches what a browser tells of its scripts to the page's late frames. */
export class Explainer {
  private unexplained: LateFrame[] = [];
  private needsTrace = false;
  private askedMs = -Infinity;
  /** A trace is cut in the middle of a frame, whose first samples are then in the one before. */
  private previous: Trace[] = [];
  /** A long animation frame is reported before the frame that it falls in has ended. */
  private scripts: ScriptTiming[] = [];

  constructor(private readonly send: (notice: Notice) => void) {}

  addLateFrame(frame: LateFrame): void {
    if (this.unexplained.push(frame) > maxUnexplainedFrames) this.unexplained.shift();
    this.needsTrace = true;
  }

  /** True once each time that the page should be asked for a trace. */
  takeTraceRequest(nowMs: number): boolean {
    if (!this.needsTrace || nowMs - this.askedMs < traceEveryMs) return false;
    this.needsTrace = false;
    this.askedMs = nowMs;
    return true;
  }

  /** The evidence is the page's word, and may have any shape. */
  addEvidence(evidence: PageEvidence): void {
    try {
      const skewMs = evidence.skewNs / 1e6;
      if (evidence.type === 'trace') this.addTrace({ trace: evidence.trace, skewMs });
      else this.addScripts(evidence.scripts, skewMs);
    } catch {
      this.previous = [];
    }
  }

  /** Sends what is known of the frames that ended by `endMs`. */
  explainUpTo(endMs: number): void {
    const hasEnded = (script: ScriptTiming) => middleMs(script) <= endMs;
    for (const script of this.scripts.filter(hasEnded)) this.forward(stacksFromScript(script));
    this.scripts = this.scripts.filter((script) => !hasEnded(script));
  }

  private addTrace(latest: Trace): void {
    const traces = [...this.previous, latest];
    this.previous = [latest];
    this.needsTrace = false;
    for (const frame of this.unexplained.splice(0)) {
      const samples = traces.flatMap((trace) => samplesIn(trace, frame));
      if (samples.length) this.forward(stacksNotice(frame, withLostStacks(samples)));
    }
  }

  private addScripts(scripts: ScriptTiming[], skewMs: number): void {
    const timed = scripts.slice(-maxWaitingScripts).map((script) => ({
      startTime: Number(script.startTime) + skewMs,
      duration: Number(script.duration),
      sourceURL: String(script.sourceURL),
      sourceFunctionName: String(script.sourceFunctionName),
      sourceCharPosition: Number(script.sourceCharPosition),
    }));
    this.scripts = [...this.scripts, ...timed].slice(-maxWaitingScripts);
  }

  /** What was made from a page's data is checked like the rest of it. */
  private forward(notice: Notice): void {
    const checked = parseNotice(JSON.stringify(notice));
    if (checked) this.send(checked);
  }
}

function samplesIn({ trace, skewMs }: Trace, frame: LateFrame) {
  return trace.samples
    .slice(-maxTraceSamples)
    .map(({ timestamp, stackId }) => ({ atMs: timestamp + skewMs - frame.whenMs, stackId }))
    .filter(({ atMs }) => atMs >= 0 && atMs <= frame.durationMs)
    .map(({ atMs, stackId }) => ({ atMs, calls: callsOf(trace, stackId) }));
}

/**
 * The profiler often loses the stack inside a built-in such as `sort`, which then looks like time outside
 * JavaScript. Calls that were under way both before and after such a sample are taken to have gone on through it.
 */
function withLostStacks(samples: Sample[]): Sample[] {
  const filled = [...samples];
  let last = -1;
  samples.forEach((sample, index) => {
    if (!sample.calls.length) return;
    if (last >= 0 && index > last + 1) {
      const calls = sharedCallers(samples[last].calls, sample.calls);
      for (let lost = last + 1; lost < index; lost++) filled[lost] = { ...samples[lost], calls };
    }
    last = index;
  });
  return filled;
}

/** The outer calls that two stacks have in common. */
function sharedCallers(a: Site[], b: Site[]): Site[] {
  const differs = (call: Site, i: number) => {
    const other = b[b.length - a.length + i] as Site | undefined;
    return call.url !== other?.url || call.line !== other.line || call.column !== other.column;
  };
  return a.slice(a.findLastIndex(differs) + 1);
}

/** The profiler knows where a function begins, but not which of its lines was running. */
function callsOf(trace: ProfilerTrace, stackId: number | undefined): Site[] {
  const calls: Site[] = [];
  while (stackId !== undefined && calls.length < maxStackDepth) {
    const { frameId, parentId } = trace.stacks[stackId];
    const { name, resourceId, line = 0, column = 0 } = trace.frames[frameId];
    const url = resourceId === undefined ? '' : trace.resources[resourceId];
    calls.push({ name, url, line, column, start: [line, column] });
    stackId = parentId;
  }
  return calls;
}

function middleMs(script: ScriptTiming): number {
  return script.startTime + script.duration / 2;
}

function stacksFromScript(script: ScriptTiming): Notice {
  const { sourceFunctionName: name, sourceURL: url, sourceCharPosition: offset } = script;
  const calls = [{ name, url, line: 0, column: 0, offset }];
  return {
    type: 'stacks',
    when: toNs(middleMs(script)),
    stacks: [{ duration: toNs(script.duration), samples: 0, calls, kind: 'entry' }],
  };
}
