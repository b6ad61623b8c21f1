import { maxZoneNames } from '../../../sdk/src/protocol/limits';
import {
  type Control,
  defaultTargetFps,
  type Frame,
  type FrameDetail,
  type GameMessage,
  type Hello,
  type Notice,
  type Site,
} from '../../../sdk/src/protocol/messages';
import { Axis, type Gap, type Run } from './axis';
import type { Clock } from './clock';
import { type FrameRecord, frameRecord, type Hitch, HitchLog } from './hitchLog';
import * as limits from '../limits';
import { Marks } from './marks';
import type { Range } from '../range';
import { rejudge } from './rejudge';
import { Threads } from './threads';
import { Timeline } from './timeline';
import { detailInMs, toMs } from '../units';
import { Warnings } from './warnings';

export type { Gap, Run };

export interface SessionOptions {
  /** Overrides the game's own. */
  targetFps?: number;
  /** `maxLiveFrames` unless given. */
  maxFrames?: number;
}

type TimedNotice = Extract<Notice, { type: 'mark' | 'value' | 'thread' | 'stacks' | 'gc' }>;

/** Everything that a stream has said, whether it came from a game, a recording or another tool's capture. */
export class Session {
  readonly timeline: Timeline;
  readonly hitches = new HitchLog();
  readonly marks = new Marks(() => this.issues.forgot('mark'));
  readonly zoneSites = new Map<string, Site>();
  controls: Control[] = [];
  hello: Hello = { type: 'hello', protocol: 1, name: 'game', unit: 'ns' };
  issues = new Warnings();
  /** Why no frames are coming, where that is known. */
  openGap?: Gap['reason'];
  freeze?: { durationMs: number; calls: Site[] };
  private readonly axis: Axis;
  private readonly otherThreads: Threads;
  private early: TimedNotice[] = [];
  private targetFps?: number;

  constructor({ targetFps, maxFrames = limits.maxLiveFrames }: SessionOptions = {}) {
    const isLive = maxFrames <= limits.maxLiveFrames;
    const maxDetailBytes = isLive ? limits.maxLiveDetailBytes : limits.maxCaptureDetailBytes;
    this.timeline = new Timeline({ maxFrames, maxDetailBytes });
    this.otherThreads = new Threads({ maxFrames, maxDetailBytes });
    this.targetFps = targetFps;
    this.axis = new Axis(this.timeline, {
      onCut: (ms) => this.marks.pullBack(ms),
      onJumpBack: () => this.issues.note("The game's clock jumped back; the step is drawn as a gap."),
      onForget: (what) => this.issues.forgot(what),
    });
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

  get all(): Range {
    return { fromMs: this.timeline.startMs, toMs: this.timeline.endMs };
  }

  get budgetMs(): number {
    return this.budgetFor(this.hello);
  }

  get warnings(): string[] {
    return this.issues.list();
  }

  apply(message: GameMessage): void {
    if (Array.isArray(message)) this.addFrame(message);
    else this.addNotice(message);
  }

  /** What follows does not join on to the frames so far. */
  interrupt(reason: Gap['reason']): void {
    this.axis.interrupt(reason);
    this.openGap = reason;
    this.freeze = undefined;
  }

  /** Judges every run again. */
  setTargetFps(targetFps: number | undefined): void {
    this.targetFps = targetFps;
    if (this.runs.every((run) => run.budgetMs === this.budgetFor(run.hello))) return;
    for (const run of this.runs) run.budgetMs = this.budgetFor(run.hello);
    rejudge(this.timeline, this.hitches, this.runs);
  }

  runAt(ms: number): Run | undefined {
    return this.runs.findLast((run) => run.range.fromMs <= ms) ?? this.runs.at(0);
  }

  /** Any frame that is still held, or a hitch that outlived its frame. */
  frame(index: number): Hitch | FrameRecord | undefined {
    const hitch = this.hitches.byIndex(index);
    if (hitch || !this.timeline.has(index)) return hitch;
    return frameRecord(this.timeline, index, this.runAt(this.timeline.startAt(index))?.firstIndex ?? 0);
  }

  private budgetFor(hello: Hello): number {
    return 1000 / (this.targetFps ?? hello.targetFps ?? defaultTargetFps);
  }

  private addFrame(frame: Frame): void {
    const { axis, timeline } = this;
    // Destructuring would go through an iterator, in every frame.
    const when = frame[0];
    const durationMs = this.ms(frame[1]);
    const detail = frame.length > 2 ? frame[2] : undefined;
    if (this.refuses(durationMs)) return;
    const isFirst = !axis.clock;
    if (isFirst) {
      axis.beginRun(this.hello, this.budgetMs, when);
      timeline.beginRun();
      this.otherThreads.beginRun(axis.run.range.fromMs);
    }
    const startMs = axis.place(when, durationMs);
    this.freeze = this.openGap = undefined;
    if (this.push(timeline, startMs, durationMs, axis.run.budgetMs, detail)) {
      this.hitches.add(frameRecord(timeline, timeline.endIndex - 1, axis.run.firstIndex));
    }
    if (isFirst) for (const notice of this.early.splice(0)) this.addTimed(notice);
  }

  private addNotice(notice: Notice): void {
    switch (notice.type) {
      case 'hello':
        return this.greet(notice);
      case 'pause':
        return this.interrupt(notice.reason ?? 'pause');
      case 'dropped':
        if (notice.thread === undefined) this.interrupt('dropped');
        return this.issues.dropped(notice.frames, notice.thread);
      case 'warning':
        return this.issues.note(notice.message);
      case 'zone':
        if (this.zoneSites.size < maxZoneNames) this.zoneSites.set(notice.name, notice.site);
        return;
      case 'freeze':
        this.freeze = { durationMs: this.ms(notice.duration), calls: notice.calls ?? [] };
        this.openGap = undefined;
        return;
      case 'controls': {
        const defaults = new Map(this.controls.map((control) => [control.name, control.default]));
        const defaultOf = ({ name, value }: Control) => defaults.get(name) ?? value;
        this.controls = notice.controls.map((control) => ({ default: defaultOf(control), ...control }));
        return;
      }
      case 'value': {
        const control = this.controls.find(({ name }) => name === notice.name);
        // A game answers a change that it turned down with the value that it kept.
        if (control?.value === notice.value && notice.when === undefined) return;
        if (control) control.value = notice.value;
        return this.addTimed(notice);
      }
      case 'error':
      case 'gpu':
      case 'stall':
      case 'profile':
      case 'unavailable':
        return;
      default:
        return this.addTimed(notice);
    }
  }

  private addTimed(notice: TimedNotice): void {
    const { clock } = this.axis;
    if (!clock) return this.holdForFirstFrame(notice);
    // What a game marks while it loads must not land in the run before.
    const runFromMs = this.axis.run.range.fromMs;
    const inRun = (when: number) => Math.max(clock.place(when), runFromMs);
    switch (notice.type) {
      case 'mark':
        return this.marks.add({ atMs: inRun(notice.when), label: notice.label });
      case 'value': {
        const atMs = notice.when === undefined ? this.timeline.endMs : inRun(notice.when);
        const beganMs = notice.since === undefined ? atMs : Math.min(inRun(notice.since), atMs);
        return this.marks.addChange(atMs, { name: notice.name, value: notice.value, beganMs }, runFromMs);
      }
      case 'stacks': {
        const stacks = notice.stacks.map((stack) => ({ ...stack, duration: this.ms(stack.duration) }));
        const atMs = clock.place(notice.when);
        return this.hitches.addStacks(this.timeline.indexAt(atMs), atMs, stacks);
      }
      case 'gc': {
        const fromMs = clock.place(notice.when);
        return this.hitches.addCollection({ fromMs, toMs: fromMs + this.ms(notice.duration) });
      }
      case 'thread':
        return this.addThreadFrame(notice.name, notice.frame, clock);
    }
  }

  private holdForFirstFrame(notice: TimedNotice): void {
    // These explain hitches, and a first frame is never one.
    if (notice.type === 'stacks' || notice.type === 'gc') return;
    if (this.early.push(notice) <= limits.maxEarlyMessages) return;
    const oldestThreadFrame = this.early.findIndex(({ type }) => type === 'thread');
    this.early.splice(Math.max(oldestThreadFrame, 0), 1);
    if (oldestThreadFrame < 0) this.issues.forgot('mark');
  }

  private greet(hello: Hello): void {
    const isReconnection = hello.startedAt !== undefined && hello.startedAt === this.hello.startedAt;
    if (isReconnection && hello.name === this.hello.name && hello.unit === this.hello.unit) return;
    this.hello = hello;
    this.axis.endRun();
    this.freeze = this.openGap = undefined;
    this.early = [];
    this.controls = [];
    this.zoneSites.clear();
  }

  private addThreadFrame(name: string, [when, duration, detail]: Frame, clock: Clock): void {
    const { fromMs, toMs } = this.axis.run.range;
    const [startMs, durationMs] = [clock.place(when), this.ms(duration)];
    if (this.refuses(durationMs) || startMs + durationMs < fromMs) return;
    // A track never goes back, so one wild timestamp would pin every frame after it.
    if (startMs > toMs + limits.maxGapMs) return this.issues.skipped('a thread is far ahead of the game');
    const track = this.otherThreads.track(name);
    if (!track) return this.issues.overLimit(1);
    const previousMs = track.length ? track.startAt(track.endIndex - 1) : fromMs;
    this.push(track, Math.max(startMs, previousMs, fromMs), durationMs, Infinity, detail);
  }

  private refuses(durationMs: number): boolean {
    if (durationMs > limits.maxFrameMs) this.issues.skipped('a frame lasts more than an hour');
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
    const isHitch = track.push(startMs, durationMs, budgetMs, detailInMs(detail, this.hello.unit));
    const leftOut = track.refusedNames - refusedBefore + (detail.zonesDropped ?? 0);
    if (leftOut) this.issues.overLimit(leftOut);
    return isHitch;
  }

  private ms(time: number): number {
    return toMs(time, this.hello.unit);
  }
}
