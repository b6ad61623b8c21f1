import { untimed } from '../../browser/instance';
import type { SpanOutbox } from '../callbacks/spanOutbox';

/** A page that is kept from its next animation frame for longer than this has missed a refresh at 60 Hz. */
const overdueMs = 17;

const pollEveryMs = 4;

/**
 * Tells when an idle page is waiting for the GPU. The browser holds back the next animation frame until the GPU has
 * caught up. Once frames are overdue, a fence after each one shows for how long the GPU was still at work on it.
 */
export class GpuBacklog {
  #fence?: { gl: WebGL2RenderingContext; sync: WebGLSync };
  /** When the last animation frame ended, if the page asked for another. */
  #endedMs = NaN;
  #wasOverdue = false;
  /** Since when the thread has had nothing to do. */
  #idleSinceMs = NaN;
  #pollTimer?: number;

  constructor(private readonly spans: SpanOutbox) {}

  onAnimationBegin(nowMs: number): void {
    this.#wasOverdue = nowMs - this.#endedMs > overdueMs;
    this.#dropFence();
  }

  /** `context` is the one that the frame drew with last, if the page has asked for another frame. */
  onAnimationEnd(nowMs: number, context: object | undefined): void {
    this.#endedMs = context ? nowMs : NaN;
    // WebGL 1 has no fences.
    if (!this.#wasOverdue || !context || !('fenceSync' in context)) return;
    const gl = context as WebGL2RenderingContext;
    const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!sync) return;
    this.#fence = { gl, sync };
    this.#pollTimer = setTimeout(this.#poll, pollEveryMs);
  }

  onIdle(nowMs: number): void {
    this.#idleSinceMs = nowMs;
  }

  /** Reports the idle time up to now as a wait, if the GPU has yet to finish the last frame. */
  onBusy(nowMs: number): void {
    const [fence, fromMs] = [this.#fence, this.#idleSinceMs];
    this.#idleSinceMs = NaN;
    if (!fence) return;
    const { gl, sync } = fence;
    if (gl.isContextLost() || gl.getSyncParameter(sync, gl.SYNC_STATUS) !== gl.UNSIGNALED) this.#dropFence();
    else if (fromMs < nowMs) this.spans.add('gpu', fromMs, nowMs);
  }

  readonly #poll = untimed(() => {
    const [nowMs, wasIdle] = [performance.now(), this.#idleSinceMs >= 0];
    this.onBusy(nowMs);
    if (wasIdle) this.onIdle(nowMs);
    if (this.#fence) this.#pollTimer = setTimeout(this.#poll, pollEveryMs);
  });

  #dropFence(): void {
    if (!this.#fence) return;
    const { gl, sync } = this.#fence;
    if (!gl.isContextLost()) gl.deleteSync(sync);
    this.#fence = undefined;
    clearTimeout(this.#pollTimer);
  }
}
