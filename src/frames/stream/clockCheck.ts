import type { GameMessage, Hello } from '../../../protocol/messages';
import { nsPer } from '../units';
import { isCorrection } from './corrections';
import type { Emit } from './retimer';
import { RunCheck } from './runCheck';
import type { ClockPace, Source } from './sources';

/**
 * Compares frame times with the clock: the one stage that every stream, recording and table goes through.
 * A frame that agrees passes at once, as it is. From one that does not, messages are held in order until enough
 * have come to tell what the durations really are. A frame whose start is NaN has no timestamp.
 */
export class ClockCheck {
  /** Absent where the frames have been through here before. */
  private run?: RunCheck;

  constructor(
    private readonly source: Source,
    private readonly emit: Emit,
  ) {}

  get isWaiting(): boolean {
    return !!this.run?.isWaiting;
  }

  /** The first message must be a hello. */
  add(message: GameMessage, line?: string): void {
    const { run } = this;
    if (Array.isArray(message)) return run ? run.addFrame(message, line) : this.emit(message, line);
    if (message.type === 'hello') return this.greet(message, line);
    // A recording of a live game has the game's own hello, and then says where its frames were corrected.
    if (message.type === 'warning' && isCorrection(message)) this.run = run?.abandon();
    if (this.run) this.run.addNotice(message, line);
    else this.emit(message, line);
  }

  /** A row has been left out, so the next step may span two frames. */
  skip(): void {
    this.run?.skip();
  }

  /** For what a longer look at the stream has shown already. */
  expect(pace: ClockPace, isWork: boolean): void {
    this.run?.expect(pace, isWork);
  }

  /** Stops waiting for what a live stream has been slow to send. */
  tick(nowMs: number): void {
    this.run?.tick(nowMs);
  }

  /** Judges what is held, without waiting for more. */
  settle(): void {
    this.run?.settle();
  }

  /** Passes on all that is left of a run. */
  end(): void {
    this.run?.end();
    this.run = undefined;
  }

  private greet(hello: Hello, line?: string): void {
    this.end();
    if (!hello.checked) this.run = new RunCheck(this.source, nsPer.ms / nsPer[hello.unit], this.emit);
    this.emit(line === undefined ? { ...hello, checked: true } : hello, line);
  }
}
