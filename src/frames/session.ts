import { maxThreads, maxZoneNames } from '../../sdk/src/protocol/limits';
import {
  type Control,
  defaultTargetFps,
  type Frame,
  type FrameDetail,
  type GameMessage,
  type Hello,
  type Notice,
  type Site,
} from '../../sdk/src/protocol/messages';
import { Clock } from './clock';
import { type FrameRecord, frameRecord, type Hitch, HitchLog } from './hitchLog';
import * as limits from './limits';
import { Marks } from './marks';
import type { Range } from './range';
import { Timeline, type TimelineLimits } from './timeline';
import { toMs } from './units';
import { Warnings } from './warnings';

export interface SessionOptions {
  /** Overrides the game's own. */
  targetFps?: number;
  /** `maxLiveFrames` unless given. */
  maxFrames?: number;
}

/** The frames from one start of a game. */
export interface Run {
  hello: Hello;
  budgetMs: number;
  firstIndex: number;
  range: Range;
}

export interface Gap extends Range {
  reason: 'pause' | 'debugger' | 'dropped' | 'disconnected' | 'clock';
}

/** Runs are laid end to end, this far apart. */
const restartGapMs = 250;

/** Everything that a stream has said, whether it came from a game, a recording or another tool's capture. */
export class Session {
  readonly timeline: Timeline;
  readonly threads = new Map<string, Timeline>();
  readonly hitches = new HitchLog();
  readonly marks = new Marks();
  readonly gaps: Gap[] = [];
  /** Only those that have a frame. */
  readonly runs: Run[] = [];
  readonly zoneSites = new Map<string, Site>();
  controls: Control[] = [];
  hello: Hello = { type: 'hello', protocol: 1, name: 'game', unit: 'ns' };
  issues = new Warnings();
  /** Why no frames are coming, where that is known. */
  openGap?: Gap['reason'];
  freeze?: { durationMs: number; calls: Site[] };
  /** Absent until the first frame of a run. */
  private clock?: Clock;
  private early: Notice[] = [];
  private targetFps?: number;
  private readonly limits: TimelineLimits;

  constructor({ targetFps, maxFrames = limits.maxLiveFrames }: SessionOptions = {}) {
    const isLive = maxFrames <= limits.maxLiveFrames;
    this.limits = {
      maxFrames,
      maxDetailBytes: isLive ? limits.maxLiveDetailBytes : limits.maxCaptureDetailBytes,
    };
    this.timeline = new Timeline(this.limits);
    this.targetFps = targetFps;
  }

  get all(): Range {
    return { fromMs: this.timeline.startMs, toMs: this.timeline.endMs };
  }

  get budgetMs(): number {
    return 1000 / (this.targetFps ?? this.hello.targetFps ?? defaultTargetFps);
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
    this.openGap = reason;
    this.freeze = undefined;
  }

  /** Judges the newest run again. */
  setTargetFps(targetFps: number | undefined): void {
    this.targetFps = targetFps;
    const run = this.runs.at(-1);
    if (!run || run.budgetMs === this.budgetMs) return;
    run.budgetMs = this.budgetMs;
    const { timeline } = this;
    timeline.rejudge(run.firstIndex, run.budgetMs);
    const known = new Map(this.hitches.takeFrom(run.firstIndex).map((hitch) => [hitch.index, hitch]));
    const kept = [...known.values()].filter(
      (hitch) => !timeline.has(hitch.index) && hitch.durationMs > run.budgetMs,
    );
    timeline.eachPage([run.firstIndex, timeline.endIndex], (page, from, _to, base) => {
      for (const slot of page.hitches) {
        if (slot >= from)
          kept.push(known.get(base + slot) ?? frameRecord(timeline, base + slot, run.firstIndex));
      }
    });
    for (const hitch of kept) this.hitches.restore(hitch);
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

  private addFrame([when, duration, detail]: Frame): void {
    const durationMs = this.ms(duration);
    if (durationMs > limits.maxFrameMs) return this.issues.skipped('a frame lasts more than an hour');
    const isFirst = !this.clock;
    const startMs = this.placeFrame(when);
    const run = this.runs[this.runs.length - 1];
    run.range.toMs = startMs + durationMs;
    this.freeze = undefined;
    if (this.push(this.timeline, startMs, durationMs, run.budgetMs, detail)) {
      this.hitches.add(frameRecord(this.timeline, this.timeline.endIndex - 1, run.firstIndex));
    }
    if (isFirst) for (const notice of this.early.splice(0)) this.addNotice(notice);
  }

  /** Gives the frame's start, having begun a run or recorded a gap where one comes before it. */
  private placeFrame(when: number): number {
    if (!this.clock) return this.beginRun(when);
    const { timeline } = this;
    const endMs = this.runs[this.runs.length - 1].range.toMs;
    let startMs = this.clock.place(when);
    if (startMs < timeline.startAt(timeline.endIndex - 1)) {
      this.issues.note("The game's clock jumped back; the frames after it are drawn after a gap.");
      this.openGap = 'clock';
      startMs = this.setClock(when, endMs + restartGapMs);
    } else if (startMs > endMs + limits.maxGapMs) {
      this.openGap ??= 'clock';
      startMs = this.setClock(when, endMs + limits.maxGapMs);
    }
    if (this.openGap) {
      this.gaps.push({ fromMs: Math.min(endMs, startMs), toMs: startMs, reason: this.openGap });
      if (this.gaps.length > limits.maxGaps) this.gaps.shift();
      this.openGap = undefined;
    }
    return startMs;
  }

  private beginRun(when: number): number {
    const { timeline, hello, budgetMs } = this;
    const fromMs = this.setClock(when, timeline.length ? timeline.endMs + restartGapMs : 0);
    this.runs.push({ hello, budgetMs, firstIndex: timeline.endIndex, range: { fromMs, toMs: fromMs } });
    if (this.runs.length > limits.maxRuns) this.runs.shift();
    timeline.beginRun();
    this.openGap = undefined;
    return fromMs;
  }

  private setClock(when: number, atMs: number): number {
    this.clock = new Clock(this.hello.unit, when, atMs);
    return atMs;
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
      case 'controls':
        this.controls = notice.controls.map((control) => ({ default: control.value, ...control }));
        return;
      case 'value': {
        const control = this.controls.find(({ name }) => name === notice.name);
        // A game answers a change that it turned down with the value that it kept.
        if (control?.value === notice.value && notice.when === undefined) return;
        if (control) control.value = notice.value;
        break;
      }
    }
    if (this.clock) this.addTimed(notice, this.clock);
    else if (this.early.length < limits.maxEarlyMessages) this.early.push(notice);
  }

  private addTimed(notice: Notice, clock: Clock): void {
    switch (notice.type) {
      case 'mark':
        return this.marks.add({ atMs: clock.place(notice.when), label: notice.label });
      case 'value': {
        const atMs = notice.when === undefined ? this.timeline.endMs : clock.place(notice.when);
        return this.marks.addChange(atMs, notice.name, notice.value);
      }
      case 'stacks': {
        const stacks = notice.stacks.map((stack) => ({ ...stack, duration: this.ms(stack.duration) }));
        return this.hitches.addStacks(clock.place(notice.when), stacks);
      }
      case 'gc': {
        const fromMs = clock.place(notice.when);
        return this.hitches.addCollection({ fromMs, toMs: fromMs + this.ms(notice.duration) });
      }
      case 'thread':
        return this.addThreadFrame(notice.name, clock.place(notice.frame[0]), notice.frame);
    }
  }

  private greet(hello: Hello): void {
    const isReconnection = hello.startedAt !== undefined && hello.startedAt === this.hello.startedAt;
    if (isReconnection && hello.name === this.hello.name && hello.unit === this.hello.unit) return;
    this.hello = hello;
    this.clock = this.freeze = this.openGap = undefined;
    this.early = [];
    this.controls = [];
    this.zoneSites.clear();
    this.threads.clear();
  }

  private addThreadFrame(name: string, startMs: number, [, duration, detail]: Frame): void {
    let track = this.threads.get(name);
    if (!track && this.threads.size < maxThreads) {
      const { maxFrames, maxDetailBytes } = this.limits;
      track = new Timeline({
        maxFrames: maxFrames * limits.threadShare,
        maxDetailBytes: maxDetailBytes * limits.threadShare,
      });
      this.threads.set(name, track);
    }
    if (!track) return this.issues.overLimit(1);
    const earliestMs = track.length ? track.startAt(track.endIndex - 1) : -Infinity;
    this.push(track, Math.max(startMs, earliestMs), this.ms(duration), Infinity, detail);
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
    const isHitch = track.push(startMs, durationMs, budgetMs, {
      work: detail.work === undefined ? undefined : this.ms(detail.work),
      zones: detail.zones?.map(([name, offset, duration]) => [name, this.ms(offset), this.ms(duration)]),
      counters: detail.counters,
      overhead: detail.overhead && this.ms(detail.overhead),
    });
    const leftOut = track.refusedNames - refusedBefore + (detail.zonesDropped ?? 0);
    if (leftOut) this.issues.overLimit(leftOut);
    return isHitch;
  }

  private ms(time: number): number {
    return toMs(time, this.hello.unit);
  }
}
