import { untimed } from '../../browser/instance';
import type { SpanLog } from './spanLog';

/** What painting may take beyond twice the layout, in a frame in which only the GPU has anything to draw. */
const paintAllowanceMs = 2;

/**
 * Times the browser's style, layout, paint and commit. They follow the last animation callback in the same task, so
 * they are over when any other task begins. A message to ourselves makes sure that one soon does.
 */
export class RenderingTimer {
  readonly #channel = new MessageChannel();
  #fromMs?: number;
  /** When layout was done, in a frame that may go on to wait for the GPU. */
  #laidOutMs?: number;

  constructor(
    private readonly log: SpanLog,
    private readonly onEnd: (nowMs: number) => void,
  ) {
    this.#channel.port1.onmessage = untimed(() => this.end(performance.now()));
  }

  /** `isGpuFrame` says that the page has drawn with WebGL or WebGPU, and on no other kind of canvas. */
  begin(nowMs: number, isGpuFrame: boolean): void {
    this.#fromMs = nowMs;
    // Asking for a size does now the layout that would come next, which tells it from what follows.
    if (isGpuFrame) void globalThis.document?.documentElement?.offsetWidth;
    this.#laidOutMs = isGpuFrame ? performance.now() : undefined;
    this.#channel.port2.postMessage(0);
  }

  end(nowMs: number): void {
    const [fromMs, laidOutMs = nowMs] = [this.#fromMs, this.#laidOutMs];
    if (fromMs === undefined) return;
    this.#fromMs = undefined;
    const hasWaited = nowMs - laidOutMs > 2 * (laidOutMs - fromMs) + paintAllowanceMs;
    this.log.add('rendering', fromMs, hasWaited ? laidOutMs : nowMs);
    if (hasWaited) this.log.add('gpu', laidOutMs, nowMs);
    this.onEnd(nowMs);
  }
}
