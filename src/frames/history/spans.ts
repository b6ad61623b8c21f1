import { maxSpansPerFrame, pageFrames } from '../limits';
import type { Range } from '../range';
import type { Measure } from './measures';
import { type FrameSpan, PageSpans, type SpanSubject } from './pageSpans';
import { endOf, overlap, ownMsOf } from './spanLayers';
import type { Timeline } from './timeline';
import type { Warnings } from './warnings';

/** A span on the timeline's axis. One that crosses the end of a frame is cut there. */
export interface PlacedSpan extends Range {
  subject: SpanSubject;
  amount: number;
}

const measures: Record<SpanSubject['kind'], Measure> = {
  callback: 'script',
  gc: 'garbage',
  browser: 'browser',
  layout: 'browser',
  shader: 'graphics',
  upload: 'graphics',
  gpu: 'gpu',
  system: 'stopped',
};

const minSpanMs = 0.001;

/** An animation callback that follows this much idleness belongs to a refresh of its own. Displays reach 240 Hz. */
const refreshGapMs = 3;

/** What senders have timed on the game's thread: callbacks, the browser's work, stalls and collections. */
export class SpanLog {
  constructor(
    private readonly timeline: Timeline,
    private readonly history: { warnings: Warnings },
  ) {}

  /** Shares a span among the frames that it overlaps. */
  add({ subject, amount, fromMs, toMs }: PlacedSpan): void {
    // A page's clock is coarse, so a short callback may be timed as taking nothing. That it ran is still evidence.
    const range = { fromMs, toMs: Math.max(toMs, fromMs + minSpanMs) };
    this.timeline.eachOverlap(range, (index, fromMs, toMs) => {
      const offsetMs = fromMs - this.timeline.startAt(index);
      this.addToFrame(index, { subject, amount, offsetMs, durationMs: toMs - fromMs });
    });
  }

  /** Gives all of a stall to the frame in which it begins, since a sender may give any time in that frame for it. */
  addWithinFrame({ subject, amount, fromMs, toMs }: PlacedSpan): void {
    const { timeline } = this;
    const index = timeline.indexHolding(fromMs);
    if (index === undefined) return;
    const durationMs = Math.min(toMs - fromMs, timeline.durationAt(index));
    const offsetMs = Math.min(fromMs - timeline.startAt(index), timeline.durationAt(index) - durationMs);
    this.addToFrame(index, { subject, amount, offsetMs: Math.max(offsetMs, 0), durationMs });
  }

  /** The spans of one frame, in order of their starts. */
  of(index: number): FrameSpan[] {
    const spans = this.timeline.pageOf(index).spans?.of(index % pageFrames) ?? [];
    return spans.sort((a, b) => a.offsetMs - b.offsetMs || b.durationMs - a.durationMs);
  }

  /** The spans of every frame that overlaps `range`, in order of their starts. */
  in(range: Range): PlacedSpan[] {
    const placed: PlacedSpan[] = [];
    this.timeline.eachOverlap(range, (index) => {
      for (const { offsetMs, durationMs, subject, amount } of this.of(index)) {
        const fromMs = this.timeline.startAt(index) + offsetMs;
        placed.push({ subject, amount, fromMs, toMs: fromMs + durationMs });
      }
    });
    return placed;
  }

  private addToFrame(index: number, span: FrameSpan): void {
    const { timeline, history } = this;
    const [page, slot] = [timeline.pageOf(index), index % pageFrames];
    const { kind, name } = span.subject;
    const others = page.spans?.of(slot) ?? [];
    const after = [...others, span];
    page.measures.add(measures[kind], slot, ownMsOf(span, after));
    for (const other of others.filter((it) => overlap(it, span)))
      page.measures.add(measures[other.subject.kind], slot, ownMsOf(other, after) - ownMsOf(other, others));
    if (kind === 'callback') page.measures.add('callbacks', slot, span.durationMs);
    if (kind === 'callback' && name === 'animation') {
      page.measures.add('animation', slot, span.durationMs);
      if (isOwnRefresh(span, others, timeline.durationAt(index)))
        page.measures.add('declined', slot, span.durationMs);
    }
    if (index < timeline.detailFromIndex) return;
    if (others.length >= maxSpansPerFrame || !(page.spans ??= new PageSpans()).add(slot, span))
      history.warnings.noteOnce(
        'Some timed work counts in the account without its name: there was too much of it.',
      );
  }
}

/** Whether an animation callback came at a refresh that neither began its frame nor ended it. */
function isOwnRefresh({ offsetMs }: FrameSpan, others: readonly FrameSpan[], frameMs: number): boolean {
  if (offsetMs < refreshGapMs || offsetMs > frameMs - refreshGapMs) return false;
  return !others.some((other) => other.offsetMs < offsetMs && endOf(other) > offsetMs - refreshGapMs);
}
