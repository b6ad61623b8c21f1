import type { GameMessage, Notice } from '../../../protocol/messages';
import { packExactly, type Sample } from '../../../protocol/profile';
import { FrameLayout, type ScriptFrame } from './scriptFrame';

/** The profiles of frames that the addon has not sent yet. Past this, the oldest go ahead of their frames. */
export const maxWaitingScriptFrames = 4096;

const messageSpanUsec = 500_000;
/** With this many, a message stays far below the limit on a line. */
const samplesPerMessage = 8192;
const tickUsec = 10;
const elsewhereThread = 'script threads';
const threadsWarning =
  "Scripts run on other threads too, and Godot does not say which. A few of their functions may count as the main thread's.";

/**
 * Adds `profile` messages to the addon's stream. The profiles come over another connection than the frames, so each
 * is held until the frame that it covers has been passed on.
 */
export class ProfileStream {
  private layout = new FrameLayout();
  private waiting: ScriptFrame[] = [];
  private main: Sample[] = [];
  private elsewhere: Sample[] = [];
  private lastFrameStart = -Infinity;
  /** The freeze that the stream ends in so far. */
  private freeze?: Extract<Notice, { type: 'freeze' }>;

  constructor(private readonly send: (notice: Notice) => void) {}

  add(frame: ScriptFrame): void {
    if (this.waiting.push(frame) > maxWaitingScriptFrames) this.release(this.waiting[0].start);
    else this.release(this.lastFrameStart);
  }

  /** Call it with each of the addon's messages, after passing the message on. */
  after(message: GameMessage): void {
    if (Array.isArray(message)) {
      this.freeze = undefined;
      this.release((this.lastFrameStart = message[0]));
    } else if (message.type === 'freeze') {
      this.freeze = message;
      this.flush();
    } else if (message.type === 'pause') {
      this.freeze = undefined;
      this.flush();
    }
  }

  /** Sends what is left of a run. A freeze that it ends in is sent again, with the function that took most of it. */
  end(): void {
    this.flush();
    const { freeze } = this;
    const frozen = this.waiting.find(({ start }) => start === freeze?.when);
    if (freeze && frozen) {
      const culprit = this.layout
        .samplesOf(frozen)
        .main.find(({ duration }) => duration > freeze.duration / 2);
      if (culprit?.calls.at(-1)?.url) this.send({ ...freeze, calls: [...culprit.calls] });
    }
    this.layout = new FrameLayout();
    this.waiting = [];
    this.freeze = undefined;
    this.lastFrameStart = -Infinity;
  }

  private release(untilStart: number): void {
    while (this.waiting.length > 0 && this.waiting[0].start <= untilStart) {
      const frame = this.waiting.shift() as ScriptFrame;
      const hadSeenThreads = this.layout.hasSeenThreads;
      const { main, elsewhere } = this.layout.samplesOf(frame);
      if (this.layout.hasSeenThreads && !hadSeenThreads)
        this.send({ type: 'warning', message: threadsWarning });
      this.main.push(...main);
      this.elsewhere.push(...elsewhere);
      const isFull = this.main.length + this.elsewhere.length >= samplesPerMessage;
      if (isFull || frame.end - this.main[0]?.when >= messageSpanUsec) this.flush();
    }
  }

  private flush(): void {
    const timed = (samples: Sample[]) => ({ ...packExactly(samples.splice(0), tickUsec), interval: 0 });
    if (this.main.length > 0) this.send(timed(this.main));
    if (this.elsewhere.length > 0) this.send({ ...timed(this.elsewhere), thread: elsewhereThread });
  }
}
