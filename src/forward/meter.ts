import type { Frame, GameMessage } from '../../protocol/messages';
import { Session } from '../frames/session/session';
import type { FrameRecord } from '../frames/history/frameRecord';
import { pageFrames } from '../frames/limits';
import { evidenceMs, maxWaitingHitches } from './limits';
import type { Tally } from './tallies';

/** Evidence names a frame by its time, so frames are kept until it has come, even at 10,000 FPS. */
const keptFrames = 8 * pageFrames;

/** Counts one run into a tally. It judges frames with the session that the panel uses, so the two agree. */
export class RunMeter {
  private readonly session = new Session({ maxFrames: keptFrames });
  private readonly waiting: { hitch: FrameRecord; dueAtMs: number }[] = [];

  constructor(private readonly tally: Tally) {}

  apply(message: GameMessage): void {
    if (Array.isArray(message)) return this.addFrame(message);
    this.session.apply(message);
    if (message.type === 'dropped' && message.thread === undefined)
      this.tally.droppedFrames += message.frames;
  }

  /** Counts the hitches whose evidence has had time to come. */
  settle(nowMs: number): void {
    const { waiting } = this;
    while (waiting.length > maxWaitingHitches || (waiting.length > 0 && waiting[0].dueAtMs <= nowMs)) {
      this.tally.addHitch(this.session.causes.of(waiting[0].hitch));
      waiting.shift();
    }
  }

  leave(): void {
    this.tally.leftAtMs = performance.now();
  }

  private addFrame(frame: Frame): void {
    const { session } = this;
    const index = session.timeline.endIndex;
    session.apply(frame);
    // A metric cannot carry the warning that these are not frame times.
    if (!session.timeline.has(index) || session.notes.doubt) return;
    this.tally.frames.add(session.timeline.durationAt(index) / 1000);
    const hitch = session.hitches.all.at(-1);
    if (hitch?.index !== index) return;
    const nowMs = performance.now();
    this.waiting.push({ hitch, dueAtMs: nowMs + evidenceMs });
    this.settle(nowMs);
  }
}
