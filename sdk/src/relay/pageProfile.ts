import { toNs } from '../core/trackTimer';
import type { Frame, Site } from '../../../protocol/messages';
import type { ProfilerTrace, ScriptTiming } from '../../../protocol/page';
import type { Sample } from '../../../protocol/profile';
import { shortened } from '../sampling/excess';
import { Explainer, type TimedSample } from '../sampling/explainer';
import type { Pace } from '../server/pace';
import type { EvidenceHost } from './evidenceHost';
import { maxTraceSamples, samplesOf } from './trace';

export const maxRecentFrames = 2048;
export const maxRecentScripts = 256;

/** Taking a trace costs the page a little, so a run of hitches is explained by one. */
const traceEveryMs = 1000;
const hitchTraceEveryMs = 500;

const program: Site[] = [{ name: '(program)', url: '', line: 0, column: 0 }];

/** Times are in ms, on the stream's clock. */
interface Span {
  fromMs: number;
  toMs: number;
}

interface RecentFrame extends Span {
  workMs: number;
  isHitch: boolean;
}

interface Script extends Span {
  /** The function that the browser called. */
  calls: Site[];
  layoutMs: number;
  isExplained?: boolean;
}

/**
 * Joins the two things that Chromium tells of a page's scripts. Its samples name the functions, but often have no
 * stack. Its long animation frames name only the callback, but time it exactly, and the layout that it forced.
 */
export class PageProfile {
  /** Whether the page's profiler runs. */
  isSampled = false;
  private readonly explainer: Explainer;
  private readonly frames: RecentFrame[] = [];
  private scripts: Script[] = [];
  private samples: Sample[] = [];
  private explainedToMs = -Infinity;
  private askedMs = -Infinity;
  private isAsking = false;

  constructor(
    private readonly pace: Pace,
    private readonly host: EvidenceHost,
  ) {
    this.explainer = new Explainer(pace, host.send);
  }

  /** Call it before the frame is added to the pace. */
  addFrame([when, duration, detail]: Frame): void {
    const [fromMs, durationMs, workMs] = [when / 1e6, duration / 1e6, (detail?.work ?? 0) / 1e6];
    const frame = { fromMs, toMs: fromMs + durationMs, workMs, isHitch: durationMs > this.pace.hitchMs };
    if (this.frames.push(frame) > maxRecentFrames) this.frames.splice(0, maxRecentFrames / 4);
    if (this.isSampled) this.explainer.addFrame(fromMs, durationMs);
  }

  /** This and `addScripts` take the page's word, and throw on evidence of the wrong shape. */
  addTrace(trace: ProfilerTrace, skewMs: number): void {
    this.isAsking = false;
    const samples = samplesOf(trace, skewMs, this.sampledToMs, this.host.review);
    this.samples = [...this.samples, ...samples].slice(-2 * maxTraceSamples);
  }

  addSamples(samples: readonly Sample[]): void {
    this.isSampled = this.isAsking = true;
    const reviewed = new Map<readonly Site[], Site[]>();
    for (const { when, duration, calls } of samples) {
      if (!reviewed.has(calls)) reviewed.set(calls, this.host.review([...calls]));
      this.samples.push({ when, duration, calls: reviewed.get(calls)! });
    }
    this.samples = this.samples.slice(-10 * maxTraceSamples);
  }

  addScripts(timings: ScriptTiming[], skewMs: number): void {
    const scripts = timings.slice(-maxRecentScripts).map((timing): Script => {
      const fromMs = Number(timing.startTime) + skewMs;
      const [name, url] = [String(timing.sourceFunctionName), String(timing.sourceURL)];
      const entry = { name, url, line: 0, column: 0, offset: Number(timing.sourceCharPosition) };
      const layoutMs = Number(timing.forcedStyleAndLayoutDuration);
      return { fromMs, toMs: fromMs + Number(timing.duration), layoutMs, calls: this.host.review([entry]) };
    });
    this.scripts = [...this.scripts, ...scripts].slice(-maxRecentScripts);
  }

  /** True once each time that the page should be asked for a trace. */
  takeTraceRequest(nowMs: number): boolean {
    const { sampledToMs } = this;
    const unsampled = this.frames.slice(this.frames.findLastIndex(({ toMs }) => toMs <= sampledToMs) + 1);
    const everyMs = unsampled.some(({ isHitch }) => isHitch) ? hitchTraceEveryMs : traceEveryMs;
    if (!this.isSampled || this.isAsking || !unsampled.length || nowMs - this.askedMs < everyMs) return false;
    this.askedMs = nowMs;
    return (this.isAsking = true);
  }

  /** Sends what is known, as far as both the frames and the samples have come. */
  explain(): void {
    const framesToMs = this.frames.at(-1)?.toMs ?? -Infinity;
    const untilMs = Math.min(framesToMs, this.isSampled ? this.sampledToMs : Infinity);
    if (this.isSampled && untilMs > this.explainedToMs) {
      const ready = within(this.samples, { fromMs: this.explainedToMs, toMs: untilMs });
      this.explainedToMs = untilMs;
      this.explainer.addSamples(
        ready.map((sample) => this.completed(sample)),
        untilMs,
      );
    }
    for (const script of this.scripts) {
      if (!script.isExplained && middleOf(script) <= untilMs) this.explainScript(script);
    }
  }

  flush(): void {
    this.explainer.flush();
  }

  private get sampledToMs(): number {
    const last = this.samples.at(-1);
    return last ? last.when + last.duration : -Infinity;
  }

  /** Tells a sample whose stack was lost from one that was taken while the page waited. */
  private completed(sample: Sample): TimedSample {
    if (sample.calls.length) return sample;
    const atMs = sample.when + sample.duration;
    const script = spanAt(this.scripts, atMs);
    if (script?.calls.length) return { ...sample, kind: 'lost', calls: this.callbackOf(script) };
    const frame = spanAt(this.frames, atMs);
    if (frame && atMs < frame.fromMs + frame.workMs) return { ...sample, kind: 'lost', calls: program };
    // A timer's callback may be too short for a long animation frame, and still be the cause of a hitch.
    return frame?.isHitch ? { ...sample, kind: 'lost' } : sample;
  }

  /** As the samples name it where they do, so that it is one function in the profile. */
  private callbackOf(script: Script): readonly Site[] {
    const [{ name, url }] = script.calls;
    const isIt = (site?: Site) => site?.name === name && site.url === url;
    const sampled = within(this.samples, script).find(({ calls }) => isIt(calls.at(-1)));
    return sampled?.calls.slice(-1) ?? script.calls;
  }

  private explainScript(script: Script): void {
    script.isExplained = true;
    const frame = spanAt(this.frames, middleOf(script));
    if (!frame || !script.calls.length) return;
    const when = toNs(middleOf(script));
    if (this.host.matters(script.layoutMs, frame.toMs - frame.fromMs)) {
      const calls = shortened([...(busiestStack(within(this.samples, script)) ?? script.calls)]);
      this.host.send({ type: 'stall', kind: 'layout', when, duration: toNs(script.layoutMs), calls });
    }
    if (this.isSampled) return;
    const duration = toNs(script.toMs - script.fromMs);
    this.host.send({
      type: 'stacks',
      when,
      stacks: [{ duration, samples: 0, calls: script.calls, kind: 'entry' }],
    });
  }
}

function middleOf({ fromMs, toMs }: Span): number {
  return (fromMs + toMs) / 2;
}

function spanAt<Item extends Span>(spans: Item[], atMs: number): Item | undefined {
  return spans.findLast(({ fromMs, toMs }) => fromMs <= atMs && atMs <= toMs);
}

/** The samples that were taken in a span. Each is taken at its end. */
function within(samples: Sample[], { fromMs, toMs }: Span): Sample[] {
  return samples.filter(({ when, duration }) => when + duration > fromMs && when + duration <= toMs);
}

function busiestStack(samples: Sample[]): readonly Site[] | undefined {
  const times = new Map<readonly Site[], number>();
  for (const { calls, duration } of samples)
    if (calls.length) times.set(calls, (times.get(calls) ?? 0) + duration);
  return [...times].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}
