import {
  type Frame,
  type FrameDetail,
  type GameMessage,
  type Hello,
  type Notice,
  notMeasured,
} from '../../../protocol/messages';
import { unpackSpans } from '../../../protocol/spans';
import { maxEarlyMessages } from '../limits';
import { detailInMs, toMs } from '../units';
import type { Clock } from './clock';
import type { History } from './history';
import { type SpanSubject, spanSubject } from './pageSpans';

/** Notices that have a place on the timeline, which only a run's first frame can give them. */
type TimedNotice = Extract<
  Notice,
  { type: 'mark' | 'value' | 'thread' | 'stacks' | 'stall' | 'profile' | 'gc' | 'gpu' | 'usage' | 'spans' }
>;

const collection = spanSubject('gc');

/** Takes each message of a stream to its place in a history, and turns the game's units into milliseconds. */
export class Intake {
  private early: TimedNotice[] = [];

  constructor(private readonly history: History) {}

  take(message: GameMessage): void {
    if (Array.isArray(message)) this.takeFrame(message);
    else this.takeNotice(message);
  }

  private takeFrame(frame: Frame): void {
    // Destructuring would go through an iterator, in every frame.
    this.history.addFrame(frame[0], this.ms(frame[1]), this.detailOf(frame));
    if (this.early.length > 0) for (const notice of this.early.splice(0)) this.takeTimed(notice);
  }

  private takeNotice(notice: Notice): void {
    const { history } = this;
    switch (notice.type) {
      case 'hello':
        return this.greet(notice);
      case 'pause':
        return history.interrupt(notice.reason ?? 'pause');
      case 'dropped':
        if (notice.thread === undefined) history.interrupt('dropped');
        return history.warnings.dropped(notice.frames, notice.thread);
      case 'warning':
        if (!notice.timing) return history.warnings.note(notice.message);
        return history.doubt(notice.timing, notice.message);
      case 'unavailable':
        history.notes.unavailable[notice.what] = notice.reason;
        return;
      case 'zone':
        return history.setZoneSite(notice.name, notice.site);
      case 'freeze':
        return history.setFreeze(this.ms(notice.duration), notice.calls ?? []);
      case 'controls':
        return history.declaredControls.declare(notice.controls);
      case 'value': {
        const isChange = history.declaredControls.set(notice.name, notice.value);
        // A game answers a change that it turned down with the value that it kept.
        if (isChange || notice.when !== undefined) this.takeTimed(notice);
        return;
      }
      case 'error':
        return;
      default:
        return this.takeTimed(notice);
    }
  }

  private takeTimed(notice: TimedNotice): void {
    const { clock } = this.history;
    if (clock) this.place(notice, clock);
    else this.holdForFirstFrame(notice);
  }

  private place(notice: TimedNotice, clock: Clock): void {
    const { history } = this;
    const { marks, evidence, timeline, runs } = history;
    // What a game marks while it loads must not land in the run before.
    const runFromMs = runs[runs.length - 1].range.fromMs;
    const inRun = (when: number) => Math.max(clock.place(when), runFromMs);
    const rangeOf = ({ when, duration }: { when: number; duration: number }) => {
      const fromMs = clock.place(when);
      // What a game did while it loaded must not count for the frames of the run before.
      return { fromMs: Math.max(fromMs, runFromMs), toMs: fromMs + this.ms(duration) };
    };
    switch (notice.type) {
      case 'mark':
        return marks.add({ atMs: inRun(notice.when), label: notice.label });
      case 'value': {
        const atMs = notice.when === undefined ? timeline.endMs : inRun(notice.when);
        const beganMs = notice.since === undefined ? atMs : Math.min(inRun(notice.since), atMs);
        return marks.addChange(atMs, { name: notice.name, value: notice.value, beganMs }, runFromMs);
      }
      case 'stacks': {
        const stacks = notice.stacks.map((stack) => ({ ...stack, duration: this.ms(stack.duration) }));
        return evidence.addStacks(clock.place(notice.when), stacks);
      }
      case 'stall': {
        const { kind, name, calls, count, bytes } = notice;
        const amount = (kind === 'shader' ? count : bytes) ?? 0;
        return evidence.addStall({ ...rangeOf(notice), subject: spanSubject(kind, name, calls), amount });
      }
      case 'gc':
        return evidence.addSpan({ ...rangeOf(notice), subject: collection, amount: 0 });
      case 'spans': {
        const subjects = new Map(
          notice.activities.map((it) => [it, spanSubject(it.kind, it.name, it.calls)]),
        );
        for (const span of unpackSpans(notice))
          evidence.addSpan({
            ...rangeOf(span),
            subject: subjects.get(span.activity) as SpanSubject,
            amount: 0,
          });
        return;
      }
      case 'usage':
        for (
          let [at, when] = [0, notice.when];
          at < notice.stretches.length;
          when += notice.stretches[at], at += 3
        ) {
          const [duration, cpu, ready] = notice.stretches.slice(at, at + 3);
          if (ready === notMeasured) history.notes.lacksReadyTime = true;
          evidence.addUsage({
            ...rangeOf({ when, duration }),
            cpuMs: this.ms(cpu),
            readyMs: this.ms(Math.max(ready, 0)),
          });
        }
        return;
      case 'profile':
        history.profiles.add(notice, clock);
        return evidence.onProfile(notice);
      case 'gpu':
        return history.addGpu(clock.place(notice.when), this.ms(notice.duration));
      case 'thread': {
        const { name, frame } = notice;
        return history.addThreadFrame(name, clock.place(frame[0]), this.ms(frame[1]), this.detailOf(frame));
      }
    }
  }

  private holdForFirstFrame(notice: TimedNotice): void {
    // Every other notice is about frames that have come, and there are none yet.
    if (notice.type !== 'mark' && notice.type !== 'value' && notice.type !== 'thread') return;
    if (this.early.push(notice) <= maxEarlyMessages) return;
    const oldestThreadFrame = this.early.findIndex(({ type }) => type === 'thread');
    this.early.splice(Math.max(oldestThreadFrame, 0), 1);
    if (oldestThreadFrame < 0) this.history.warnings.forgot('mark');
  }

  private greet(hello: Hello): void {
    const { startedAt, name, unit } = this.history.hello;
    const isReconnection = hello.startedAt !== undefined && hello.startedAt === startedAt;
    if (isReconnection && hello.name === name && hello.unit === unit) return;
    this.early = [];
    this.history.restart(hello);
  }

  private detailOf(frame: Frame): FrameDetail | undefined {
    const detail = frame.length > 2 ? frame[2] : undefined;
    return detail && detailInMs(detail, this.history.hello.unit);
  }

  private ms(time: number): number {
    return toMs(time, this.history.hello.unit);
  }
}
