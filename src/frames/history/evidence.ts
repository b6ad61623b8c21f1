import {
  collectorName,
  type Profile,
  runtimeName,
  type Site,
  type Stack,
  waitingName,
} from '../../../protocol/messages';
import { maxEarlyEvidence } from '../limits';
import type { Range } from '../range';
import type { HitchLog } from './hitchLog';
import type { Samples } from './samples/samples';
import type { PlacedSpan, SpanLog } from './spans';
import type { Timeline } from './timeline';
import type { Warnings } from './warnings';
import { type UsageStretch, UsageSharer } from './usage';

/** The parts of a history that evidence goes to. */
interface EvidenceOwner {
  readonly timeline: Timeline;
  readonly hitches: HitchLog;
  readonly samples: Samples;
  readonly spans: SpanLog;
  readonly warnings: Warnings;
}

/** Evidence that ends this little after the last frame is not held back for the next. */
const roundingMs = 0.01;

const sampledMeasures = ['sampled', 'running', 'collecting', 'blocked'] as const;

/** Samples are believed unless the load of the process is under this share of what they say. */
const minLoadAgreement = 0.8;

/**
 * Gives each frame the evidence of what its thread did. Evidence usually follows its frames. What comes before
 * them waits here.
 */
export class EvidencePlacer {
  private early: { toMs: number; place: () => void }[] = [];
  private usage: UsageSharer;
  /** The samples before this time have been counted in their frames' measures. */
  private samplesCountedToMs = 0;
  private sampler: { load?: number; seesRest: boolean } = { seesRest: false };
  private hasClocks = false;

  constructor(private readonly history: EvidenceOwner) {
    this.usage = new UsageSharer(history.timeline);
  }

  /** What still waits belongs to frames that never came, but for the part that lies in the last one. */
  endRun(): void {
    for (const { place } of this.early.splice(0)) place();
    this.usage = new UsageSharer(this.history.timeline);
    this.hasClocks = false;
  }

  onFrame(): void {
    if (this.early.length > 0) {
      const endMs = this.history.timeline.endMs + roundingMs;
      const due = this.early.filter(({ toMs }) => toMs <= endMs);
      if (due.length > 0) this.early = this.early.filter(({ toMs }) => toMs > endMs);
      for (const { place } of due) place();
    }
    if (this.history.samples.endMs > this.samplesCountedToMs) this.countSamples();
  }

  addSpan(span: PlacedSpan): void {
    if (span.toMs < span.fromMs) return;
    this.whenDue(span, span.toMs, () => this.history.spans.add(span));
  }

  addStall(span: PlacedSpan): void {
    if (span.toMs < span.fromMs) return;
    // It needs only the frame in which it begins.
    this.whenDue(span, span.fromMs + 2 * roundingMs, () => this.history.spans.addWithinFrame(span));
  }

  addUsage(stretch: UsageStretch): void {
    this.hasClocks = true;
    this.whenDue(stretch, stretch.toMs, () => this.usage.add(stretch));
  }

  /** `stacks` are kept only for hitches. */
  addStacks(atMs: number, stacks: Stack[]): void {
    const { timeline, hitches } = this.history;
    const index = timeline.indexHolding(atMs);
    if (index === undefined) return;
    for (const { calls, duration, kind } of hitches.addStacks(index, stacks)) {
      const isNoCode = calls.length === 0 || (kind === 'blocked' && calls.every(isRuntimes));
      if (!isNoCode)
        timeline.addMeasure(calls[0].name === collectorName ? 'collecting' : 'stacked', index, duration);
    }
  }

  /** Call it once the samples of `profile` have been stored. */
  onProfile({ thread, unit, load, interval }: Profile): void {
    if (thread !== undefined || unit) return;
    // A browser's own profiler loses samples, and gives no load or interval. Its idle samples prove nothing.
    this.sampler = { load, seesRest: load !== undefined || interval !== undefined };
    this.countSamples();
  }

  /** Counts the game's samples that have not been counted yet, as far as there are frames for them. */
  private countSamples(): void {
    const { timeline, samples, hitches } = this.history;
    const range = { fromMs: this.samplesCountedToMs, toMs: Math.min(samples.endMs, timeline.endMs) };
    if (range.toMs <= range.fromMs) return;
    this.samplesCountedToMs = range.toMs;
    const runningShare = this.runningShareIn(range);
    timeline.eachOverlap(range, (index, fromMs, toMs) => {
      const isPage = timeline.pageOf(index).measures.has('callbacks');
      // The thread's clocks, where there are any, tell its waits better.
      const workEndMs = this.hasClocks ? Infinity : timeline.workEndAt(index);
      const times = { sampled: 0, running: 0, collecting: 0, blocked: 0 };
      samples.each({ fromMs, toMs }, (calls, beginMs, endMs) => {
        const measure = measureOf(calls.at(0), isPage);
        const ranShare = measure ? runningShare : 0;
        times.sampled += endMs - beginMs;
        if (measure) times[measure] += ranShare * (endMs - beginMs);
        if (workEndMs < Infinity)
          times.blocked += (1 - ranShare) * Math.max(Math.min(endMs, workEndMs) - beginMs, 0);
      });
      if (!this.sampler.seesRest)
        times.blocked = Math.min(times.blocked, this.stackedBeyond(index, times.running));
      for (const measure of sampledMeasures) timeline.addMeasure(measure, index, times[measure]);
    });
    hitches.noteEvidence(range);
  }

  /** Time that a hitch's sampled `stacks` show, and that the profile does not show running, was spent blocked. */
  private stackedBeyond(index: number, runningMs: number): number {
    const stacks = this.history.hitches.byIndex(index)?.stacks ?? [];
    const sampled = stacks.filter(({ calls, kind }) => calls.length > 0 && kind !== 'entry');
    return Math.max(sampled.reduce((sum, { duration }) => sum + duration, 0) - runningMs, 0);
  }

  /** A thread that sleeps inside a call may be sampled as running. The load of the process shows that it was not. */
  private runningShareIn(range: Range): number {
    const { load } = this.sampler;
    if (load === undefined || this.hasClocks) return 1;
    let [sampledMs, runningMs] = [0, 0];
    this.history.samples.each(range, (calls, fromMs, toMs) => {
      sampledMs += toMs - fromMs;
      if (measureOf(calls.at(0), false)) runningMs += toMs - fromMs;
    });
    const share = (load * sampledMs) / runningMs;
    return share < minLoadAgreement ? share : 1;
  }

  private whenDue(range: Range, toMs: number, add: () => void): void {
    const { timeline, hitches, warnings } = this.history;
    const place = () => {
      add();
      hitches.noteEvidence(range);
    };
    if (toMs <= timeline.endMs + roundingMs) return place();
    if (this.early.push({ toMs, place }) <= maxEarlyEvidence) return;
    this.early.splice(0, maxEarlyEvidence / 2);
    warnings.noteOnce('Some timed work is in no account, because it came long before its frames.');
  }
}

function isRuntimes({ url }: Site): boolean {
  return url === '' || url.startsWith('node:');
}

/** Undefined for a thread that does not run the game. In a page, whose callbacks are timed, a sample with no stack is the browser's own work and not the game's. */
function measureOf(innermost: Site | undefined, isPage: boolean): 'running' | 'collecting' | undefined {
  if (!innermost || innermost.name === waitingName || (isPage && innermost.name === runtimeName))
    return undefined;
  return innermost.name === collectorName ? 'collecting' : 'running';
}
