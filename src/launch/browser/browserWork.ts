import { type Activity, collectorName, type Notice } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';
import { packSpans } from '../../../protocol/spans';
import type { ThreadTrace, TracedSpan, TracedWork } from './traceSpans';

const activities: Record<Exclude<TracedWork, 'garbage'>, Activity> = {
  style: { kind: 'browser', name: 'style' },
  layout: { kind: 'browser', name: 'layout' },
  paint: { kind: 'browser', name: 'paint' },
  decoding: { kind: 'browser', name: 'decoding' },
  gpu: { kind: 'gpu', name: '' },
};

/** Most frames have several spans this short. Together they explain nothing, and they would double a recording. */
const shortestSpanMs = 0.05;

/** Turns bursts of a trace into `spans` and `gc`. Between two bursts, the samples tell of the collections. */
export class BrowserWork {
  /** Runs of samples in the collector since the end of the last burst, in ms on the page's clock. */
  private sampledCollections: TracedSpan[] = [];
  private traced: { fromMs: number; toMs: number }[] = [];

  constructor(
    private readonly toStreamNs: (pageMs: number) => number,
    private readonly send: (notice: Notice) => void,
  ) {}

  /** `offsetMs` leads from the trace's clock to the page's. */
  addTrace({ spans, fromMs, toMs }: ThreadTrace, offsetMs: number): void {
    const onPageClock = <Stretch extends { fromMs: number; toMs: number }>(stretch: Stretch) => ({
      ...stretch,
      fromMs: stretch.fromMs + offsetMs,
      toMs: stretch.toMs + offsetMs,
    });
    // What came before the clock's zero was the work of the last document.
    this.sendSpans(spans.map(onPageClock).filter((span) => span.fromMs >= 0));
    this.traced = [...this.traced.slice(-1), onPageClock({ fromMs, toMs })];
    this.sendUntraced(toMs + offsetMs);
  }

  addSamples(samples: readonly Sample[]): void {
    for (const { when, duration, calls } of samples) {
      if (calls.at(0)?.name !== collectorName) continue;
      const last = this.sampledCollections.at(-1);
      if (last && when - last.toMs < shortestSpanMs) last.toMs = when + duration;
      else this.sampledCollections.push({ work: 'garbage', fromMs: when, toMs: when + duration });
    }
  }

  /** Sends the sampled collections before `untilMs` that no burst has covered. */
  sendUntraced(untilMs = Infinity): void {
    const due = this.sampledCollections.filter(({ fromMs }) => fromMs < untilMs);
    this.sampledCollections.splice(0, due.length);
    const isTraced = (span: TracedSpan) =>
      this.traced.some(({ fromMs, toMs }) => span.toMs > fromMs && span.fromMs < toMs);
    this.sendSpans(due.filter((span) => !isTraced(span)));
  }

  private sendSpans(spans: readonly TracedSpan[]): void {
    const timed = spans.flatMap(({ work, fromMs, toMs }) => {
      if (toMs - fromMs < shortestSpanMs) return [];
      const when = this.toStreamNs(fromMs);
      const duration = this.toStreamNs(toMs) - when;
      if (work !== 'garbage') return { when, duration, activity: activities[work] };
      this.send({ type: 'gc', when, duration });
      return [];
    });
    for (const message of packSpans(timed)) this.send(message);
  }
}
