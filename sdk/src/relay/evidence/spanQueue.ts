import type { Activity } from '../../../../protocol/messages';
import { maxReportedSpans, type SpanKind, spanKinds, type SpanReport } from '../../../../protocol/page';
import { packSpans } from '../../../../protocol/spans';
import { toNs } from '../../core/trackTimer';
import type { Callback, Callbacks } from './callbacks';
import type { FrameCoverage, Interval } from './coverage';
import type { EvidenceHost } from './host';

/** Spans that wait for their frames. */
export const maxWaitingSpans = 4 * maxReportedSpans;

/** Each message names its callbacks again, so one covers several of the page's reports. */
const sendEveryMs = 250;

const droppedWarning = `The page ran more than ${maxReportedSpans} callbacks between two sends. Those beyond are not timed.`;

export interface PageSpan extends Interval {
  kind: SpanKind;
  callback?: Callback;
}

export function isCallbackSpan({ kind }: PageSpan): boolean {
  return kind !== 'rendering' && kind !== 'gpu';
}

/** Holds what a page has timed until the frames that it lies in have been sent. */
export class SpanQueue {
  private waiting: PageSpan[] = [];
  private sentToMs = -Infinity;
  private hasWarned = false;

  constructor(
    private readonly host: EvidenceHost,
    private readonly callbacks: Callbacks,
    private readonly frames: FrameCoverage,
  ) {}

  /** Gives the report's spans. It is the page's word, and this throws on one of the wrong shape. */
  add({ functions, spans: numbers, dropped }: SpanReport, skewMs: number): PageSpan[] {
    for (const described of functions.slice(0, maxReportedSpans)) this.callbacks.describe(described);
    const spans: PageSpan[] = [];
    for (let at = 0; at + 3 < Math.min(numbers.length, 4 * maxReportedSpans); at += 4) {
      const kind = spanKinds.at(numbers[at]);
      const fromMs = numbers[at + 2] / 1000 + skewMs;
      const toMs = fromMs + numbers[at + 3] / 1000;
      if (kind && fromMs >= 0 && toMs >= fromMs)
        spans.push({ kind, fromMs, toMs, callback: this.callbacks.byId(numbers[at + 1]) });
    }
    if (dropped > 0 && !this.hasWarned) this.host.send({ type: 'warning', message: droppedWarning });
    this.hasWarned ||= dropped > 0;
    this.hold(spans);
    return spans;
  }

  hold(spans: PageSpan[]): void {
    this.waiting = [...this.waiting, ...spans].slice(-maxWaitingSpans);
  }

  /** `isLast` says that no more frames are expected for now. */
  send(isLast: boolean): void {
    const { toMs } = this.frames;
    if (!isLast && toMs - this.sentToMs < sendEveryMs) return;
    this.sentToMs = toMs;
    const ready = this.waiting.filter((span) => span.fromMs < toMs && this.frames.partsOf(span).length);
    this.waiting = this.waiting.filter((span) => span.fromMs >= toMs);

    const activities = new Map<string, Activity>();
    const timed = ready
      .sort((a, b) => a.fromMs - b.fromMs)
      .map((span) => {
        const site = span.callback?.calls[0];
        const key = `${span.kind} ${site?.name} ${site?.line}:${site?.column}:${site?.offset} ${site?.url}`;
        if (!activities.has(key)) activities.set(key, activityOf(span));
        const when = toNs(span.fromMs);
        return { when, duration: toNs(span.toMs) - when, activity: activities.get(key)! };
      });
    for (const message of packSpans(timed)) this.host.send(message);
  }
}

function activityOf({ kind, callback }: PageSpan): Activity {
  if (kind === 'rendering') return { kind: 'browser', name: 'rendering' };
  return kind === 'gpu' ? { kind, name: '' } : { kind: 'callback', name: kind, calls: callback?.calls };
}
