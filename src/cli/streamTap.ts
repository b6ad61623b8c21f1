import { type GameMessage, type Hello, profileForm, type ViewerMessage } from '../../protocol/messages';
import { Warnings } from '../frames/history/warnings';
import { within } from '../launch/deadline';
import type { GameSource, StartSource } from '../launch/source';
import { MappingStage } from '../symbols/mappingStage';
import { UsageError } from './exit';
import { stopSignal } from './signals';
import type { SourceOptions } from './sourceOptions';
import { printNote } from './terminal';

/** How long a game has to send its last allocations. */
const lastAllocationsMs = 3000;

export interface TapOptions extends SourceOptions {
  /** Whether the game's files and its dev server are on this machine. */
  isGameLocal: boolean;
  /** Takes each message, with its places mapped to the source. */
  onMessage(message: GameMessage, line?: string): void;
}

/** Runs a source for `record` or `run`: asks it for samples, passes its stream on, and stops it in time. */
export class StreamTap {
  frames = 0;
  readonly warnings = new Warnings();
  private source?: GameSource;
  private failure?: string;
  private hello?: Hello;
  private timer?: NodeJS.Timeout;
  private viewerWantsAllocations = false;
  private onTimeUp?: () => void;
  private onAllocations?: () => void;
  private readonly stage: MappingStage;

  constructor(private readonly options: TapOptions) {
    this.stage = new MappingStage(options.isGameLocal, (message, line) => {
      if (!Array.isArray(message) && message.type === 'warning') this.warnings.note(message.message);
      options.onMessage(message, line);
    });
  }

  /** Resolves once the game has ended, the time is up, a signal has come or `aborted` has resolved. */
  async run(start: StartSource, aborted: Promise<unknown>): Promise<void> {
    const signalled = stopSignal();
    const timeIsUp = new Promise<void>((resolve) => (this.onTimeUp = resolve));
    const source = (this.source = await start({
      onMessage: (message, line) => this.onMessage(message, line),
      onSkip: (reason) => this.warnings.skipped(reason),
      log: (message, isProblem) => printNote(message, isProblem ? 'warning' : undefined),
    }));
    this.stopAfter(this.options.wait);
    await Promise.race([source.ended, timeIsUp, signalled, aborted]);
    await this.lastAllocations(source.ended);
    await source.stop();
    clearTimeout(this.timer);
    await this.stage.drained();
    this.failure = await source.ended;
  }

  send(message: ViewerMessage): boolean {
    return this.source?.send(message) ?? false;
  }

  /** Says whether a viewer wants allocations. With `--garbage` they are sampled in any case. */
  wantAllocations(isWanted: boolean): void {
    if (isWanted === this.viewerWantsAllocations) return;
    this.viewerWantsAllocations = isWanted;
    this.askForSamples();
  }

  /** Prints the warnings, and `summary` if there were frames. Throws if the game failed, or sent no frames. */
  conclude(summary: string): void {
    // A script that was cut short may have left timers, which would keep this process alive.
    if (this.options.script) setTimeout(() => process.exit(), 100).unref();
    for (const warning of this.warnings.list()) printNote(warning, 'warning');
    if (this.frames > 0) printNote(summary);
    if (this.failure) throw new UsageError(this.failure);
    if (this.frames === 0) throw new UsageError(this.source?.whyNoFrames());
  }

  private onMessage(message: GameMessage, line?: string): void {
    this.stage.push(message, line);
    if (Array.isArray(message)) {
      if (this.frames++ === 0) this.stopAfter(this.options.seconds);
    } else if (message.type === 'hello') {
      this.onHello(message);
    } else if (message.type === 'profile' && message.unit === 'bytes') {
      this.onAllocations?.();
    } else if (message.type === 'dropped') {
      this.warnings.dropped(message.frames, message.thread);
    }
  }

  private onHello(hello: Hello): void {
    this.hello = hello;
    this.askForSamples();
    if (!this.options.garbage || hello.allocations) return;
    const message = `${hello.name} cannot sample its allocations, so --garbage adds nothing. That needs a Node game with a current SDK and sampling on, or a page under --url or --attach.`;
    this.stage.push({ type: 'warning', message });
  }

  private askForSamples(allocations = this.options.garbage || this.viewerWantsAllocations): boolean {
    if (!this.options.sampling || !this.hello?.sampling) return false;
    const request = { type: 'sample', on: true, form: profileForm } as const;
    return this.send(allocations && this.hello.allocations ? { ...request, allocations } : request);
  }

  /** A game sends its allocations when they are no longer asked for, and could not once it has been ended. */
  private async lastAllocations(ended: Promise<unknown>): Promise<void> {
    if (!this.options.garbage || !this.hello?.allocations || !this.askForSamples(false)) return;
    const arrived = new Promise<void>((resolve) => (this.onAllocations = resolve));
    await within(lastAllocationsMs, Promise.race([arrived, ended]));
  }

  private stopAfter(seconds: number | undefined): void {
    clearTimeout(this.timer);
    // A longer timer would fire at once.
    if (seconds) this.timer = setTimeout(() => this.onTimeUp?.(), Math.min(1000 * seconds, 2 ** 31 - 1));
  }
}
