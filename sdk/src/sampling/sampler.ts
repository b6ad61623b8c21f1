import { findSourceMap } from 'node:module';
import type { RingTimer } from '../core/ringTimer';
import { AllocationSampler } from './allocationSampler';
import type { HandOver } from './handOver';
import { InspectorProfiler } from './inspectorProfiler';
import { builtInProfiler, type Profiler } from './profiler';
import { loadInspector } from './runtime';

export interface SamplingWish {
  samples: boolean;
  allocations: boolean;
}

/** The game's thread's part in sampling. It runs only between frames, or in a turn of the event loop. */
export class Sampler {
  private readonly inspector = loadInspector();
  private readonly allocations: AllocationSampler;
  private profiler?: Profiler = builtInProfiler() ?? new InspectorProfiler(this.inspector);
  /** When the window under way began. Absent while not sampling. */
  private fromMs?: number;

  constructor(
    private readonly timer: RingTimer,
    private readonly handOver: (handOver: HandOver) => void,
  ) {
    this.allocations = new AllocationSampler(timer, handOver);
  }

  /** Whether the game listens for a debugger, which may then stop it. */
  get isDebuggable(): boolean {
    return !!this.inspector.url();
  }

  /** Call it now and then, whether or not samples are wanted. */
  maintain(): void {
    if (this.profiler?.maintain) this.guard(() => this.timer.asOverhead(() => this.profiler?.maintain?.()));
  }

  /** Starts, hands over or stops, as the viewers wish. */
  attend({ samples, allocations }: SamplingWish): void {
    this.guard((profiler) => {
      const { fromMs } = this;
      if (fromMs !== undefined) this.timer.asOverhead(() => this.endWindow(profiler, fromMs, !samples));
      else if (samples) this.timer.asGap('profiler', () => profiler.start());
      this.fromMs = samples ? performance.now() : undefined;
    });
    this.allocations.attend(allocations);
  }

  /** A loader such as tsx compiles in memory, so only this thread has the map. */
  sendLoaderMap(url: string): void {
    this.guard(() =>
      this.timer.asOverhead(() => this.handOver({ type: 'map', url, payload: findSourceMap(url)?.payload })),
    );
  }

  close(): void {
    this.attend({ samples: false, allocations: false });
    this.guard((profiler) => profiler.close?.());
    this.profiler = undefined;
  }

  private endWindow(profiler: Profiler, fromMs: number, isLast: boolean): void {
    const toMs = performance.now();
    const window = { json: profiler.handOver(isLast), fromMs, toMs, skewMs: this.timer.skewMs };
    this.handOver({ type: 'samples', window, endedMs: performance.now(), isLast });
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
