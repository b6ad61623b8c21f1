import { allocationSampling, type HeapProfile } from '../../../v8/allocations';
import type { RingTimer } from '../core/ringTimer';
import type { HandOver } from './handOver';
import { OwnSession } from './ownSession';

/** V8 keeps every sample until it is read, so allocations are read this often, although each reading is a gap. */
export const maxUnreadAllocationsMs = 60_000;

/** Samples what the game's thread allocates, while a viewer asks. It runs on that thread, between frames. */
export class AllocationSampler {
  private readonly inspector = new OwnSession();
  private state: { is: 'off' } | { is: 'on'; fromMs: number } | { is: 'refused' } = { is: 'off' };

  constructor(
    private readonly timer: RingTimer,
    private readonly handOver: (handOver: HandOver) => void,
  ) {}

  /** Starts, reads or stops, as the viewers wish. */
  attend(isWanted: boolean): void {
    const { state } = this;
    try {
      if (state.is === 'on' && (!isWanted || performance.now() - state.fromMs > maxUnreadAllocationsMs)) {
        this.timer.asGap('profiler', () => this.read(state.fromMs));
      }
      if (!isWanted) this.state = { is: 'off' };
      else if (this.state.is === 'off') this.timer.asOverhead(() => this.start());
    } catch (error) {
      this.state = { is: isWanted ? 'refused' : 'off' };
      this.timer.writer.warn(`Allocations cannot be sampled. ${(error as Error).message}`);
    }
  }

  private start(): void {
    // V8 has one such sampler for all its sessions, and stopping it would take another tool's samples away.
    if (!(this.inspector.ask('HeapProfiler.getSamplingProfile') instanceof Error)) {
      throw new Error('A debugger or --heap-prof is sampling them already.');
    }
    this.inspector.post('HeapProfiler.startSampling', allocationSampling);
    this.state = { is: 'on', fromMs: performance.now() };
  }

  /** V8 collects all garbage before it answers. */
  private read(fromMs: number): void {
    const toMs = performance.now();
    this.state = { is: 'off' };
    const { head } = (this.inspector.post('HeapProfiler.stopSampling') as { profile: HeapProfile }).profile;
    const window = { json: JSON.stringify({ head }), fromMs, toMs, skewMs: this.timer.skewMs };
    this.handOver({ type: 'allocations', window });
  }
}
