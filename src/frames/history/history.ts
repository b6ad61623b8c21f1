import { maxZoneNames } from '../../../protocol/limits';
import {
  type Control,
  defaultTargetFps,
  type FrameDetail,
  type Hello,
  type Site,
  type Timing,
} from '../../../protocol/messages';
import * as limits from '../limits';
import type { Range } from '../range';
import { Axis, type Freeze, type Gap, hitchBudgetMs, type Run, type RunNotes } from './axis';
import type { Clock } from './clock';
import { DeclaredControls } from './declaredControls';
import { EvidencePlacer } from './evidence';
import { type FrameRecord, frameRecord } from './frameRecord';
import { HitchLog } from './hitchLog';
import { Marks } from './marks';
import { rejudge } from './rejudge';
import { Profiles } from './samples/profiles';
import type { Samples } from './samples/samples';
import { SpanLog } from './spans';
import { Threads } from './threads';
import { Timeline } from './timeline';
import { Warnings } from './warnings';

export interface HistoryOptions {
  /** Overrides the game's own target. */
  targetFps?: number;
  /** `maxLiveFrames` unless given. */
  maxFrames?: number;
}

/** Everything that a stream has said, in milliseconds. `Intake` fills it. */
export class History {
  readonly timeline: Timeline;
  readonly hitches = new HitchLog();
  readonly profiles: Profiles;
  readonly spans: SpanLog;
  readonly evidence: EvidencePlacer;
  readonly marks = new Marks(() => this.warnings.forgot('mark'));
  readonly zoneSites = new Map<string, Site>();
  readonly declaredControls = new DeclaredControls((message) => this.warnings.noteOnce(message));
  hello: Hello = { type: 'hello', protocol: 1, name: 'game', unit: 'ns' };
  warnings = new Warnings();
  /** Why no frames are coming, where that is known. */
  openGap?: Gap['reason'];
  /** What the stream has said of the current run as a whole. */
  notes: RunNotes = { unavailable: {} };
  private readonly axis: Axis;
  private readonly otherThreads: Threads;
  private targetFps?: number;

  constructor({ targetFps, maxFrames = limits.maxLiveFrames }: HistoryOptions = {}) {
    const isLive = maxFrames <= limits.maxLiveFrames;
    const maxDetailBytes = isLive ? limits.maxLiveDetailBytes : limits.maxCaptureDetailBytes;
    this.timeline = new Timeline({ maxFrames, maxDetailBytes });
    this.otherThreads = new Threads({ maxFrames, maxDetailBytes });
    const maxProfileBytes = isLive ? limits.maxLiveProfileBytes : limits.maxCaptureProfileBytes;
    this.profiles = new Profiles(this, maxProfileBytes);
    this.spans = new SpanLog(this.timeline, this);
    this.evidence = new EvidencePlacer(this);
    this.targetFps = targetFps;
    this.axis = new Axis(this.timeline, {
      onCut: (ms) => this.marks.pullBack(ms),
      onJumpBack: () => this.warnings.note("The game's clock jumped back; the step is drawn as a gap."),
      onForget: (what) => this.warnings.forgot(what),
    });
  }

  /** The stack samples of the game's own thread. */
  get samples(): Samples {
    return this.profiles.own;
  }

  get runs(): readonly Run[] {
    return this.axis.runs;
  }

  get gaps(): readonly Gap[] {
    return this.axis.gaps;
  }

  get threads(): ReadonlyMap<string, Timeline> {
    return this.otherThreads.tracks;
  }

  get controls(): Control[] {
    return this.declaredControls.all;
  }

  /** The freeze that is under way. */
  get freeze(): Freeze | undefined {
    return this.openGap ? undefined : this.notes.freeze;
  }

  /** Places the times of the current run. Absent until its first frame. */
  get clock(): Clock | undefined {
    return this.axis.clock;
  }

  get all(): Range {
    return { fromMs: this.timeline.startMs, toMs: this.timeline.endMs };
  }

  get budgetMs(): number {
    return this.budgetFor(this.hello);
  }

  runAt(ms: number): Run | undefined {
    return this.runs.findLast((run) => run.range.fromMs <= ms) ?? this.runs.at(0);
  }

  /** Any frame that is still held, or a hitch that outlived its frame. */
  frame(index: number): FrameRecord | undefined {
    const hitch = this.hitches.byIndex(index);
    if (hitch || !this.timeline.has(index)) return hitch;
    return this.recordOf(index);
  }

  /** Sets the viewer's own budget, and finds the hitches of every run again. */
  setTargetFps(targetFps: number | undefined): void {
    this.targetFps = targetFps;
    if (this.runs.every((run) => run.budgetMs === this.budgetFor(run.hello))) return;
    for (const run of this.runs) run.budgetMs = this.budgetFor(run.hello);
    rejudge(this.timeline, this.hitches, this.runs);
    this.profiles.rejudge();
  }

  /** The next frame begins a run. */
  restart(hello: Hello): void {
    this.hello = hello;
    this.evidence.endRun();
    this.axis.endRun();
    this.notes = { unavailable: {} };
    this.openGap = undefined;
    this.declaredControls.declare([]);
    this.zoneSites.clear();
  }

  /** What follows does not join on to the frames so far. */
  interrupt(reason: Gap['reason']): void {
    this.axis.interrupt(reason);
    this.openGap = reason;
    // A game that is killed while it hangs has still hung. Any other gap explains the silence.
    if (reason !== 'disconnected') this.notes.freeze = undefined;
  }

  setFreeze(durationMs: number, calls: Site[]): void {
    this.notes.freeze = { durationMs, calls };
    this.openGap = undefined;
  }

  doubt(timing: Timing, message: string): void {
    this.warnings.noteOnce(message);
    const before = this.notes.doubt?.timing;
    if (before === 'broken' || before === timing) return;
    this.notes.doubt = { timing, message };
    if (timing === 'sampled' && this.clock) rejudge(this.timeline, this.hitches, this.runs);
  }

  setZoneSite(name: string, site: Site): void {
    if (this.zoneSites.size < maxZoneNames) this.zoneSites.set(name, site);
  }

  /** `when` is on the game's own clock, since a run's first frame is what sets `clock`. */
  addFrame(when: number, durationMs: number, detail?: FrameDetail): void {
    const { axis, timeline } = this;
    if (this.refuses(durationMs)) return;
    if (!axis.clock) {
      axis.beginRun(this.hello, this.budgetMs, this.notes, when);
      timeline.beginRun();
      this.profiles.beginRun(axis.run.range.fromMs);
      this.otherThreads.beginRun(axis.run.range.fromMs);
    }
    const startMs = axis.place(when, durationMs);
    this.notes.freeze = this.openGap = undefined;
    if (this.push(timeline, startMs, durationMs, hitchBudgetMs(axis.run), detail)) {
      this.hitches.add(frameRecord(timeline, timeline.endIndex - 1, axis.run.firstIndex));
    }
    this.evidence.onFrame();
  }

  /** Gives a GPU time to the frame that holds `atMs`. GPU timers answer some frames late. */
  addGpu(atMs: number, gpuMs: number): void {
    const { timeline, hitches } = this;
    const index = timeline.indexAt(atMs);
    if (!timeline.has(index) || index < this.axis.run.firstIndex) return;
    if (atMs > timeline.startAt(index) + timeline.durationAt(index) || gpuMs > limits.maxFrameMs) return;
    timeline.setGpu(index, gpuMs);
    const hitch = hitches.byIndex(index);
    if (hitch) hitch.gpuMs = timeline.gpuAt(index);
    hitches.noteEvidence({ fromMs: atMs, toMs: atMs });
  }

  addThreadFrame(name: string, startMs: number, durationMs: number, detail?: FrameDetail): void {
    const { fromMs, toMs } = this.axis.run.range;
    if (this.refuses(durationMs) || startMs + durationMs < fromMs) return;
    // A track never goes back, so one wild timestamp would pin every frame after it.
    if (startMs > toMs + limits.maxGapMs) return this.warnings.skipped('a thread is far ahead of the game');
    const track = this.otherThreads.track(name);
    if (!track) return this.warnings.overLimit(1);
    const previousMs = track.length ? track.startAt(track.endIndex - 1) : fromMs;
    this.push(track, Math.max(startMs, previousMs, fromMs), durationMs, Infinity, detail);
  }

  private recordOf(index: number): FrameRecord {
    return frameRecord(this.timeline, index, this.runAt(this.timeline.startAt(index))?.firstIndex ?? 0);
  }

  private budgetFor(hello: Hello): number {
    return 1000 / (this.targetFps ?? hello.targetFps ?? defaultTargetFps);
  }

  private refuses(durationMs: number): boolean {
    if (durationMs > limits.maxFrameMs) this.warnings.skipped('a frame lasts more than an hour');
    return durationMs > limits.maxFrameMs;
  }

  private push(
    track: Timeline,
    startMs: number,
    durationMs: number,
    budgetMs: number,
    detail?: FrameDetail,
  ): boolean {
    if (!detail) return track.push(startMs, durationMs, budgetMs);
    const refusedBefore = track.refusedNames;
    const isHitch = track.push(startMs, durationMs, budgetMs, detail);
    const leftOut = track.refusedNames - refusedBefore + (detail.zonesDropped ?? 0);
    if (leftOut) this.warnings.overLimit(leftOut);
    return isHitch;
  }
}
