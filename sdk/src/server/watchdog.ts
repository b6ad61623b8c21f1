import { toNs } from '../core/trackTimer';
import { freezeAfterMs } from '../../../protocol/limits';
import type { Notice, Site } from '../../../protocol/messages';
import type { Probe } from '../sampling/probe';
import type { Pace } from './pace';
import type { Vitals } from './vitals';

const stopCheckAfterMs = 50;
const freezeNoticeEveryMs = 250;

/** Finding where a game is stuck stalls it, by at most this share of the freeze. */
const allowance = 0.05;

export interface WatchdogHost {
  /** Absent where the game's thread cannot be asked anything. */
  probe?: Probe;
  /** When the frame under way began. Not a time if none is. */
  frameStartMs(): number;
  /** Whether to find out where a frozen game is stuck. */
  mayLook(): boolean;
  isDebuggable(): boolean;
  send(notice: Notice): void;
  /** The game was stalled for this long, from this time on. */
  onOverhead(whenMs: number, durationMs: number): void;
  /** A debugger has stopped the game in the frame that began at this time. */
  onStop(startMs: number): void;
}

/** Its other times count from `startMs`. */
interface Watched {
  startMs: number;
  toldMs: number;
  nextLookMs: number;
  /** When a question that has no answer yet was asked. */
  askedMs?: number;
  isStopped?: boolean;
  calls?: Site[];
}

/** Watches the frame under way from the server's thread, and reports one that will not end. */
export class Watchdog {
  private frame?: Watched;
  private isAsking = false;

  constructor(
    private readonly host: WatchdogHost,
    private readonly pace: Pace,
    private readonly vitals: Vitals,
  ) {}

  /** Call it many times a second, once all the frames that have ended have been sent. */
  look(nowMs: number): void {
    const startMs = this.host.frameStartMs();
    if (this.frame?.startMs !== startMs) this.frame = { startMs, toldMs: 0, nextLookMs: 0 };
    const { frame } = this;
    if (!(startMs >= 0 && nowMs - startMs >= stopCheckAfterMs) || frame.isStopped) return;
    // A process that was stopped as a whole has not frozen.
    const ranMs = nowMs - startMs - this.vitals.during(startMs, nowMs).heldMs;
    const isFrozen = ranMs >= Math.max(freezeAfterMs, this.pace.hitchMs);
    if (!this.isAsking) void this.ask(frame, nowMs, isFrozen);
    if (isFrozen) this.tellOfFreeze(frame, nowMs - startMs);
  }

  private async ask(frame: Watched, nowMs: number, isFrozen: boolean): Promise<void> {
    const { host } = this;
    const { probe } = host;
    if (!probe) return;
    const elapsedMs = nowMs - frame.startMs;
    const isUnderWay = () => host.frameStartMs() === frame.startMs;
    this.isAsking = true;
    frame.askedMs = elapsedMs;
    if (host.isDebuggable()) frame.isStopped = (await probe.isStopped()) && isUnderWay();
    if (frame.isStopped) host.onStop(frame.startMs);
    else if (isFrozen && host.mayLook() && elapsedMs >= frame.nextLookMs) {
      const { calls, costMs = 0 } = (await probe.look(isUnderWay, !host.isDebuggable())) ?? {};
      host.onOverhead(nowMs, costMs);
      if (!frame.calls) frame.toldMs = 0;
      frame.calls = calls;
      frame.nextLookMs = elapsedMs + Math.max(costMs / allowance, freezeNoticeEveryMs);
    }
    frame.askedMs = undefined;
    this.isAsking = false;
  }

  private tellOfFreeze(frame: Watched, elapsedMs: number): void {
    if (elapsedMs < frame.toldMs + freezeNoticeEveryMs) return;
    frame.toldMs = elapsedMs;
    // An old stack would name the wrong place for a game that has since blocked in native code.
    const isBlocked = elapsedMs - (frame.askedMs ?? elapsedMs) > freezeAfterMs;
    const calls = isBlocked ? undefined : frame.calls;
    this.host.send({ type: 'freeze', when: toNs(frame.startMs), duration: toNs(elapsedMs), calls });
  }
}
