import type { Protocol } from 'puppeteer-core';
import { allocationSampling, allocatorsOf, packAllocations } from '../../../v8/allocations';
import type { GameFeed } from './gameFeed';
import type { PageGame } from './pageGame';
import { isMadeByPage, reviewSite } from './scriptUrls';

/** Reading allocations stalls the page, so they are read seldom. The first window only finds how fast they come. */
const firstWindowMs = 900;
const windowMs = 5000;

/** The interval is set to give about this many samples, so that a game that makes little garbage is ranked well too. */
const samplesPerSecond = 300;
const shortestIntervalBytes = 32_768;

interface AllocationWindow {
  /** When it began, on the stream's clock. */
  sinceNs: number;
  /** The same on this process's clock. */
  sinceMs: number;
  lengthMs: number;
}

/** Samples the allocations of the game's thread while they are wanted. Each reading is a gap in the frames. */
export class AllocationWindows {
  private window?: AllocationWindow;
  private lastStep: Promise<void> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly game: PageGame,
    private readonly feed: GameFeed,
  ) {}

  /** Starts or stops sampling, and sends the allocations if they are due. */
  update(isWanted: boolean): Promise<void> {
    // A busy page answers late, and a window must have begun before it is read.
    return (this.lastStep = this.lastStep.then(() => this.step(isWanted)));
  }

  /** Stops sampling in a page that may play on. */
  close(): void {
    this.isClosed = true;
    void this.update(false);
  }

  private async step(isWanted: boolean): Promise<void> {
    const { window: last, game } = this;
    isWanted &&= !this.isClosed;
    if (last ? isWanted && performance.now() - last.sinceMs < last.lengthMs : !isWanted) return;
    const { session } = game.target;
    let heap: Protocol.HeapProfiler.SamplingHeapProfile | undefined;
    const stall = await game.stall(this.feed, async () => {
      if (last) heap = (await session.send('HeapProfiler.stopSampling')).profile;
      const samplingInterval = last && heap ? intervalFor(heap, last) : allocationSampling.samplingInterval;
      if (isWanted)
        await session.send('HeapProfiler.startSampling', { ...allocationSampling, samplingInterval });
    });
    const lengthMs = last ? windowMs : firstWindowMs;
    this.window =
      isWanted && stall ? { sinceNs: stall.toNs, sinceMs: performance.now(), lengthMs } : undefined;
    if (last && heap && stall) this.send(heap, last.sinceNs, stall.fromNs);
  }

  private send(profile: Protocol.HeapProfiler.SamplingHeapProfile, fromNs: number, toNs: number): void {
    const { target, reader } = this.game;
    target.cpu.scriptUrls.fillIn(callsIn(profile.head));
    const allocators = allocatorsOf(profile, reviewSite)
      .filter(({ calls }) => isMadeByPage(calls))
      .map(({ bytes, calls }) => ({ bytes, calls: reader.review(calls) }))
      .filter(({ calls }) => calls.length > 0);
    this.feed.addEvidence(packAllocations(allocators, fromNs, toNs - fromNs), toNs);
  }
}

/** The bytes between two samples that suit the rate at which the game allocated in `window`. */
function intervalFor(heap: Protocol.HeapProfiler.SamplingHeapProfile, window: AllocationWindow): number {
  const { samplingInterval: longest } = allocationSampling;
  // A window with no sample says only that less than an interval was allocated.
  const bytes = allocatorsOf(heap).reduce((sum, allocator) => sum + allocator.bytes, longest);
  const seconds = (performance.now() - window.sinceMs) / 1000;
  return Math.round(Math.min(Math.max(bytes / seconds / samplesPerSecond, shortestIntervalBytes), longest));
}

function callsIn({
  callFrame,
  children,
}: Protocol.HeapProfiler.SamplingHeapProfileNode): Protocol.Runtime.CallFrame[] {
  return [callFrame, ...children.flatMap(callsIn)];
}
