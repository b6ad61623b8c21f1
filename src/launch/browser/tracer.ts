import type { CDPSession, Protocol } from 'puppeteer-core';
import { ignore } from '../deadline';
import { isOfInterest, type ChromiumEvent } from './traceSpans';

/** Past this, the rest of a burst is left out, and the samples and the page's own clocks stand in for it. */
export const maxTraceEvents = 500_000;

/**
 * A viewer waits a whole burst for its events, and a crash loses one, so bursts are short. But a frame or two go
 * untraced between bursts, so those of a slow game are longer.
 */
const burst = { shortestMs: 3000, longestMs: 15_000, frames: 60 };

const startRequest: Protocol.Tracing.StartRequest = {
  transferMode: 'ReportEvents',
  traceConfig: {
    includedCategories: ['devtools.timeline', 'disabled-by-default-devtools.timeline', 'gpu'],
    excludedCategories: ['*'],
  },
};

const whyNoTrace =
  "The browser gives no trace, perhaps because another tool traces it, so the browser's work is not named.";
const whyPartOfTrace = "The browser's trace has too many events, so some of the browser's work is not named.";

export interface TracerListener {
  onBurst(events: ChromiumEvent[]): void;
  warn(message: string): void;
}

/** Traces a tab in bursts, since the browser gives a trace's events only when it ends, and runs one at a time. */
export class Tracer {
  /** The tab that was last asked for. */
  tab?: CDPSession;
  /** The tab whose trace is running. */
  private tracing?: CDPSession;
  private lastStep: Promise<void> = Promise.resolve();
  /** Infinite while one burst gives way to the next. */
  private burstStartMs = 0;
  private burstFrames = 0;

  constructor(private readonly listener: TracerListener) {}

  /** Whether the burst under way is long enough. */
  get isDue(): boolean {
    const lengthMs = performance.now() - this.burstStartMs;
    return lengthMs >= (this.burstFrames >= burst.frames ? burst.shortestMs : burst.longestMs);
  }

  countFrame(): void {
    this.burstFrames++;
  }

  /** Ends the burst under way, and begins one in `tab`, if there is one. */
  nextBurst(tab: CDPSession | undefined): Promise<void> {
    this.tab = tab;
    this.burstStartMs = Infinity;
    return (this.lastStep = this.lastStep.then(async () => {
      const events = this.tracing && (await endTrace(this.tracing));
      this.tracing = await tab?.send('Tracing.start', startRequest).then(() => tab, ignore);
      this.burstStartMs = performance.now();
      this.burstFrames = 0;
      if (tab && !this.tracing) this.listener.warn(whyNoTrace);
      if (events?.length === maxTraceEvents) this.listener.warn(whyPartOfTrace);
      this.listener.onBurst(events ?? []);
    }));
  }
}

async function endTrace(tab: CDPSession): Promise<ChromiumEvent[]> {
  const events: ChromiumEvent[] = [];
  const collect = ({ value }: Protocol.Tracing.DataCollectedEvent) => {
    for (const event of value as ChromiumEvent[])
      if (isOfInterest(event) && events.length < maxTraceEvents) events.push(event);
  };
  tab.on('Tracing.dataCollected', collect);
  const completed = new Promise((resolve) => tab.once('Tracing.tracingComplete', resolve));
  await tab.send('Tracing.end').then(() => completed, ignore);
  tab.off('Tracing.dataCollected', collect);
  return events;
}
