import { freezeAfterMs, hitchFactor } from '../../../protocol/limits';
import { type Notice, type Site, waitingName } from '../../../protocol/messages';
import { withoutMiddleCalls } from '../../../protocol/stacks';
import { toNs } from '../core/trackTimer';
import type { Probe } from '../profiles/probe';

const stopCheckAfterMs = 50;
const freezeNoticeEveryMs = 250;

/** Finding where a game is stuck stalls it, by at most this share of the freeze. */
const allowance = 0.05;

export interface WatchdogHost {
  /** Absent where the game's thread cannot be asked anything. */
  probe?: Probe;
  budgetMs: number;
  /** When the frame under way began. Not a time if none is. */
  frameStartMs(): number;
  /** How long the whole process stood still in a span of time. */
  heldMs(fromMs: number, toMs: number): number;
  /** Whether to find out where a frozen game is stuck. */
  mayLook(): boolean;
  isDebuggable(): boolean;
  send(notice: Notice): void;
  /** The game was stalled for this long, from this time on. */
  onOverhead(whenMs: number, durationMs: number): void;
  /** A debugger has stopped the game in the frame that began at this time. */
  onStop(startMs: number): void;
}

/** The frame under way. Its other times count from `startMs`. */
interface WatchedFrame {
  startMs: number;
  toldMs: number;
  nextLookMs: number;
  /** For how long the whole process has stood still in it. */
  heldMs: number;
  seenMs: number;
  /** When a question that has no answer yet was asked. */
  askedMs?: number;
  isStopped?: boolean;
  calls?: readonly Site[];
}

/** Watches the frame under way from the server's thread, and reports one that will not end. */
export class Watchdog {
  private frame?: WatchedFrame;
  private isAsking = false;

  constructor(private readonly host: WatchdogHost) {}

  /** Call it many times a second, once all the frames that have ended have been sent. */
  look(nowMs: number): void {
    const frame = this.frameAt(nowMs);
    if (!frame) return;
    const isFrozen = this.isFrozen(frame);
    if (!this.isAsking) void this.ask(frame, isFrozen);
    if (isFrozen && frame.seenMs >= frame.toldMs + freezeNoticeEveryMs) this.tellOfFreeze(frame);
  }

  /** The game ended at `endMs`. A freeze that was under way is its last word, with the place that the samples give. */
  end(endMs: number, placeOfFrame: (startMs: number) => readonly Site[] | undefined): void {
    const frame = this.frameAt(endMs);
    if (!frame || !this.isFrozen(frame)) return;
    const sampled = placeOfFrame(frame.startMs)?.filter(({ name }) => name !== waitingName);
    this.tellOfFreeze(
      sampled?.some(({ url }) => url) ? { ...frame, calls: sampled, askedMs: undefined } : frame,
    );
  }

  /** The frame under way, if it has lasted long enough to be of interest. */
  private frameAt(nowMs: number): WatchedFrame | undefined {
    const startMs = this.host.frameStartMs();
    if (this.frame?.startMs !== startMs)
      this.frame = { startMs, toldMs: 0, nextLookMs: 0, heldMs: 0, seenMs: 0 };
    const { frame } = this;
    if (!(startMs >= 0 && nowMs - startMs >= stopCheckAfterMs) || frame.isStopped) return undefined;
    frame.heldMs += this.host.heldMs(startMs + frame.seenMs, nowMs);
    frame.seenMs = nowMs - startMs;
    return frame;
  }

  /** A process that was stopped as a whole has not frozen. */
  private isFrozen({ seenMs, heldMs }: WatchedFrame): boolean {
    return seenMs - heldMs >= Math.max(freezeAfterMs, hitchFactor * this.host.budgetMs);
  }

  private async ask(frame: WatchedFrame, isFrozen: boolean): Promise<void> {
    const { host } = this;
    const { probe } = host;
    if (!probe) return;
    const elapsedMs = frame.seenMs;
    const isUnderWay = () => host.frameStartMs() === frame.startMs;
    this.isAsking = true;
    frame.askedMs = elapsedMs;
    if (host.isDebuggable()) frame.isStopped = (await probe.isStopped()) && isUnderWay();
    if (frame.isStopped) host.onStop(frame.startMs);
    else if (isFrozen && host.mayLook() && elapsedMs >= frame.nextLookMs) {
      const { calls, fromMs, costMs = 0 } = (await probe.look(isUnderWay, allowance * elapsedMs)) ?? {};
      if (fromMs !== undefined) host.onOverhead(fromMs, costMs);
      if (!frame.calls?.length) frame.toldMs = 0;
      frame.calls = calls;
      // Each look waits twice as long as the last, so that all of them together stay within the allowance.
      frame.nextLookMs =
        fromMs === undefined ? costMs / allowance : 2 * Math.max(elapsedMs, costMs / allowance);
    }
    frame.askedMs = undefined;
    this.isAsking = false;
  }

  private tellOfFreeze(frame: WatchedFrame): void {
    const elapsedMs = (frame.toldMs = frame.seenMs);
    // An old stack would name the wrong place for a game that has since blocked in native code.
    const isBlocked = elapsedMs - (frame.askedMs ?? elapsedMs) > freezeAfterMs;
    const calls = isBlocked || !frame.calls ? undefined : withoutMiddleCalls(frame.calls);
    this.host.send({ type: 'freeze', when: toNs(frame.startMs), duration: toNs(elapsedMs), calls });
  }
}
