import { toNs } from '../../core/trackTimer';
import type { Frame } from '../../../../protocol/messages';
import { type GraphicsReport, maxGraphicsRecords, type PageStall } from '../../../../protocol/page';
import { withoutMiddleCalls } from '../../../../protocol/stacks';
import type { EvidenceHost } from './host';
import { parseStack } from './hookFilter';

/** Frames whose GPU timers have yet to answer. */
export const maxUntimedFrames = 1024;

/** Times are on the stream's clock. */
interface Timed {
  whenNs: number;
}

/** Shares out what a page reports of its graphics among its frames. A report comes ahead of its frames. */
export class Graphics {
  private readonly bursts: (Timed & { drawCalls: number; uploadedBytes: number })[] = [];
  private readonly stalls: (Timed & PageStall)[] = [];
  private readonly spans: (Timed & { durationMs: number })[] = [];
  private readonly untimed: Frame[] = [];
  private sinceNs = Infinity;
  private timedToNs = -Infinity;
  private whyNoTimer?: string;

  constructor(private readonly host: EvidenceHost) {}

  /** The report is the page's word. This throws on one of the wrong shape. */
  add(report: GraphicsReport, skewMs: number): void {
    // JSON has turned NaN into null.
    const toNumber = (value: unknown) => (typeof value === 'number' ? value : NaN);
    const toStream = (ms: unknown) => toNs(toNumber(ms) + skewMs);
    keep(this.bursts, report.bursts, ([whenMs, drawCalls, uploadedBytes]) => ({
      whenNs: toStream(whenMs),
      drawCalls: toNumber(drawCalls) || 0,
      uploadedBytes: toNumber(uploadedBytes) || 0,
    }));
    keep(this.stalls, report.stalls, ({ kind, name, whenMs, durationMs, count, bytes, stack }) => ({
      kind: String(kind) as PageStall['kind'],
      name: name && String(name),
      whenMs,
      whenNs: toStream(whenMs),
      durationMs: toNumber(durationMs),
      count: toNumber(count),
      bytes: toNumber(bytes),
      stack: String(stack),
    }));
    keep(this.spans, report.spans, ([whenMs, ms]) => ({
      whenNs: toStream(whenMs),
      durationMs: toNumber(ms),
    }));
    this.sinceNs = toStream(report.sinceMs);
    this.timedToNs = toStream(report.timedToMs);
    if (report.whyNoTimer && report.whyNoTimer !== this.whyNoTimer)
      this.host.send({ type: 'unavailable', what: 'gpu', reason: (this.whyNoTimer = report.whyNoTimer) });
  }

  /** Gives the frame its counters, where the game has none by their names, and sends its stalls. */
  addFrame(frame: Frame): void {
    const [bursts, stalls] = [takeIn(this.bursts, frame), takeIn(this.stalls, frame)];
    if (frame[0] >= this.sinceNs) {
      const counters = {
        'draw calls': sumOf(bursts, 'drawCalls'),
        'uploaded bytes': sumOf(bursts, 'uploadedBytes'),
        ...frame[2]?.counters,
      };
      frame[2] = { ...frame[2], counters };
      if (this.untimed.push(frame) > maxUntimedFrames) this.untimed.shift();
    }
    for (const { kind, name, whenNs, durationMs, count, bytes, stack } of stalls) {
      this.host.send({
        type: 'stall',
        kind,
        name,
        when: whenNs,
        duration: toNs(durationMs),
        count: count || undefined,
        bytes: bytes || undefined,
        calls: withoutMiddleCalls(this.host.review(parseStack(stack))),
      });
    }
  }

  /** Sends the GPU time of each frame whose timers have all answered, unless one of them has failed. */
  sendGpuTimes(): void {
    while (this.untimed.length && this.untimed[0][0] + this.untimed[0][1] <= this.timedToNs) {
      const frame = this.untimed.shift()!;
      const spans = takeIn(this.spans, frame);
      const durationMs = sumOf(spans, 'durationMs');
      if (spans.length && durationMs >= 0)
        this.host.send({
          type: 'gpu',
          when: Math.round(frame[0] + frame[1] / 2),
          duration: toNs(durationMs),
        });
    }
  }
}

/** Adds to a queue that is in order of time. The oldest go if no frame takes them. */
function keep<Given, Kept extends Timed>(queue: Kept[], items: Given[], read: (item: Given) => Kept): void {
  const kept = items.slice(-maxGraphicsRecords).map(read);
  queue.push(...kept.filter(({ whenNs }) => whenNs >= 0).sort((a, b) => a.whenNs - b.whenNs));
  queue.splice(0, queue.length - 2 * maxGraphicsRecords);
}

/** Takes a frame's items out of a queue, and drops those that came in a gap before it. */
function takeIn<Item extends Timed>(queue: Item[], [when, duration]: Frame): Item[] {
  const later = queue.findIndex(({ whenNs }) => whenNs >= when + duration);
  return queue.splice(0, later < 0 ? queue.length : later).filter(({ whenNs }) => whenNs >= when);
}

function sumOf<Key extends string>(items: Record<Key, number>[], key: Key): number {
  return items.reduce((sum, item) => sum + item[key], 0);
}
