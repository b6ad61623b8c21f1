import { maxNameLength } from '../../protocol/limits';
import { type FrameDetail, type Hello, type Notice, protocolVersion } from '../../protocol/messages';
import { ClockCheck } from '../frames/stream/clockCheck';
import type { Source } from '../frames/stream/sources';
import type { Sink } from './reader';

/** A clock that falls back by more than this, to about where it began, has been started again. */
const restartMs = 1000;

/** The way from another tool's rows to a sink, through the clock check. Times are in ms. */
export class Feed {
  private readonly check: ClockCheck;
  private hello: Hello;
  /** Notices that wait for the hello, which waits for a frame. Absent while a run is under way. */
  private early?: Notice[] = [];
  private readonly declared: Notice[] = [];
  private firstClockMs = NaN;
  private lastClockMs = NaN;

  constructor(name: string, source: Source, sink: Sink) {
    this.check = new ClockCheck(source, (message) => sink.apply(message));
    this.hello = { type: 'hello', protocol: protocolVersion, name: name.slice(0, maxNameLength), unit: 'ms' };
  }

  /** `clockMs` is NaN where the row has no timestamp. */
  frame(clockMs: number, frameMs: number, detail?: FrameDetail): void {
    const fellMs = this.lastClockMs - clockMs;
    if (fellMs > restartMs && clockMs < this.firstClockMs + restartMs) this.restart();
    if (this.early) this.greet(this.early, clockMs);
    if (!Number.isNaN(clockMs)) this.lastClockMs = clockMs;
    this.check.add(detail ? [clockMs, frameMs, detail] : [clockMs, frameMs]);
  }

  say(notice: Notice): void {
    if (!this.early) this.check.add(notice);
    else if (notice.type !== 'pause') this.early.push(notice);
  }

  warn(message: string): void {
    this.say({ type: 'warning', message });
  }

  /** For a warning that holds for every run of the file. */
  declare(warning: Notice): void {
    this.declared.push(warning);
  }

  /** A row has been left out. */
  skip(): void {
    this.check.skip();
  }

  /** The next frame begins a run. */
  restart(game: Partial<Pick<Hello, 'name' | 'targetFps'>> = {}): void {
    this.hello = { ...this.hello, ...game, name: (game.name ?? this.hello.name).slice(0, maxNameLength) };
    this.early ??= [];
    this.lastClockMs = NaN;
  }

  end(): void {
    this.check.end();
  }

  private greet(early: Notice[], clockMs: number): void {
    this.early = undefined;
    this.firstClockMs = clockMs;
    for (const notice of [this.hello, ...this.declared, ...early]) this.check.add(notice);
  }
}
