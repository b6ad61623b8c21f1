import { findSourceMap } from 'node:module';
import type { RingTimer } from '../core/ringTimer';
import * as link from '../node/link';
import { InspectorProfiler } from './inspectorProfiler';
import { builtInProfiler, type Profiler } from './profiler';
import { loadInspector } from './runtime';

/** The game's thread's part in sampling. It runs only between frames, or in a turn of the event loop. */
export class Sampler {
  private readonly inspector = loadInspector();
  private profiler?: Profiler = builtInProfiler() ?? new InspectorProfiler(this.inspector);
  /** When the window under way began. Absent while not sampling. */
  private fromMs?: number;

  constructor(
    private readonly timer: RingTimer,
    private readonly status: Int32Array,
    private readonly request: (request: link.ServerRequest) => void,
  ) {
    this.look();
  }

  /** Tells the server whether a debugger may stop the game, and lets the profiler keep house. */
  look(): void {
    Atomics.store(this.status, link.debuggableSlot, this.inspector.url() ? 1 : 0);
    if (this.profiler?.check) this.guard(() => this.timer.asOverhead(() => this.profiler?.check?.()));
  }

  /** Starts, hands over or stops, as the viewers wish. */
  attend(isWanted = !!Atomics.load(this.status, link.wantsSamplesSlot)): void {
    this.guard((profiler) => {
      const { fromMs } = this;
      if (fromMs !== undefined) this.timer.asOverhead(() => this.handOver(profiler, fromMs, !isWanted));
      else if (isWanted) this.timer.asGap('profiler', () => profiler.start());
      this.fromMs = isWanted ? performance.now() : undefined;
    });
  }

  /** A loader such as tsx compiles in memory, so only this thread has the map. */
  sendLoaderMap(url: string): void {
    this.guard(() =>
      this.timer.asOverhead(() => this.request({ type: 'map', url, payload: findSourceMap(url)?.payload })),
    );
  }

  close(): void {
    this.attend(false);
    this.guard((profiler) => profiler.close?.());
    this.profiler = undefined;
  }

  private handOver(profiler: Profiler, fromMs: number, stop: boolean): void {
    const toMs = performance.now();
    const json = profiler.handOver(stop);
    const window = { json, fromMs, toMs, endedMs: performance.now(), skewMs: this.timer.skewMs };
    this.request({ type: 'window', window, isLast: stop });
  }

  /** Whatever goes wrong, the game runs on without samples. */
  private guard(use: (profiler: Profiler) => void): void {
    const { profiler } = this;
    try {
      if (profiler) use(profiler);
    } catch (error) {
      this.profiler = undefined;
      const reason = `Sampling has stopped. ${(error as Error).message}`;
      this.timer.writer.send({ type: 'unavailable', what: 'samples', reason });
      profiler?.close?.();
    }
  }
}
