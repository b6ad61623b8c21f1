import { untimed } from '../../browser/instance';
import type { SpanOutbox } from './spanOutbox';

/**
 * In a frame that the GPU draws, the browser has little to paint. If what follows layout takes this much longer than
 * twice the layout, the browser is waiting for the GPU to hand over the canvas.
 */
const paintAllowanceMs = 2;

/**
 * Times the browser's style, layout, paint and commit. They follow the last animation callback in the same task, so
 * they are over when any other task begins. A message to ourselves makes sure that one soon does.
 */
export class RenderingTimer {
  #channel?: MessageChannel;
  #fromMs?: number;
  /** When layout was done, in a frame that may go on to wait for the GPU. */
  #laidOutMs?: number;

  constructor(
    private readonly spans: SpanOutbox,
    private readonly onEnd: (nowMs: number) => void,
  ) {}

  /** `isGpuFrame` says that the page has drawn with WebGL or WebGPU, and otherwise on overlays at most. */
  begin(nowMs: number, isGpuFrame: boolean): void {
    this.#fromMs = nowMs;
    // Asking for a size does now the layout that would come next, which tells it from what follows.
    if (isGpuFrame) void globalThis.document?.documentElement?.offsetWidth;
    this.#laidOutMs = isGpuFrame ? performance.now() : undefined;
    (this.#channel ??= this.#openChannel()).port2.postMessage(0);
  }

  end(nowMs: number): void {
    const [fromMs, laidOutMs = nowMs] = [this.#fromMs, this.#laidOutMs];
    if (fromMs === undefined) return;
    this.#fromMs = undefined;
    const hasWaited = nowMs - laidOutMs > 2 * (laidOutMs - fromMs) + paintAllowanceMs;
    this.spans.add('rendering', fromMs, hasWaited ? laidOutMs : nowMs);
    if (hasWaited) this.spans.add('gpu', laidOutMs, nowMs);
    this.onEnd(nowMs);
  }

  #openChannel(): MessageChannel {
    const channel = new MessageChannel();
    channel.port1.onmessage = untimed(() => this.end(performance.now()));
    return channel;
  }
}
