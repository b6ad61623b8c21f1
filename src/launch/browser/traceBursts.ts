import type { CDPSession } from 'puppeteer-core';
import { ignore } from '../deadline';
import { isOfInterest, type TraceEvent } from './traceSpans';

const traceConfig = {
  includedCategories: ['devtools.timeline', 'disabled-by-default-devtools.timeline', 'gpu'],
  excludedCategories: ['*'],
};

/** Past this, the rest of a burst is left out, and the samples and the page's own clocks stand in for it. */
export const maxTraceEvents = 500_000;

/**
 * Traces a tab in bursts. The browser gives a trace's events only when it ends, and runs one trace at a time, so
 * a moment between two bursts goes untraced.
 */
export class TraceBursts {
  private events: TraceEvent[] = [];
  private onComplete?: () => void;
  private isTracing = false;

  constructor(private readonly session: CDPSession) {
    session.on('Tracing.tracingComplete', () => this.onComplete?.());
    session.on('Tracing.dataCollected', ({ value }) => {
      for (const event of value as TraceEvent[])
        if (isOfInterest(event) && this.events.length < maxTraceEvents) this.events.push(event);
    });
  }

  /** False if the browser refuses, as it does while another tool traces it. */
  async begin(): Promise<boolean> {
    const request = { transferMode: 'ReportEvents', traceConfig } as const;
    this.isTracing ||= await this.session.send('Tracing.start', request).then(
      () => true,
      () => false,
    );
    return this.isTracing;
  }

  /** Gives the events of the burst under way. */
  async end(): Promise<TraceEvent[]> {
    if (!this.isTracing) return [];
    this.isTracing = false;
    const completed = new Promise<void>((resolve) => (this.onComplete = resolve));
    await this.session.send('Tracing.end').then(() => completed, ignore);
    return this.events.splice(0);
  }
}
