import type { Activity, Site, Stall } from '../../../protocol/messages';
import { maxPageSubjects, pageFrames } from '../limits';

/** What a span of time was spent on: an activity, a stall or a garbage collection. */
export interface SpanSubject {
  /** Equal for equal subjects. */
  key: string;
  kind: Activity['kind'] | Stall['kind'] | 'gc';
  name?: string;
  calls?: Site[];
}

/** The part of a span that lies in one frame. */
export interface FrameSpan {
  subject: SpanSubject;
  /** From the start of its frame. */
  offsetMs: number;
  durationMs: number;
  /** The shaders that were compiled, or the bytes that were uploaded. 0 for other kinds. */
  amount: number;
}

export function spanSubject(kind: SpanSubject['kind'], name?: string, calls?: Site[]): SpanSubject {
  const places = calls?.map((site) => `${site.name} ${site.url} ${site.line} ${site.address}`) ?? [];
  return { key: [kind, name, ...places].join('\n'), kind, name, calls: calls?.length ? calls : undefined };
}

/** A span is its subject's index, its offset, its duration, its amount, and the span before it in its frame. */
const numbersPerSpan = 5;

/** The timed spans of one page of frames. They may come in any order, so each frame keeps a chain of its own. */
export class PageSpans {
  private readonly subjects: SpanSubject[] = [];
  private readonly subjectIndexes = new Map<string, number>();
  private numbers = new Float32Array(64 * numbersPerSpan);
  private count = 0;
  /** For each frame, the number of its newest span, counted from 1. */
  private readonly newest = new Uint32Array(pageFrames);

  get detailBytes(): number {
    return this.numbers.byteLength + this.newest.byteLength;
  }

  /** False if the page has too many subjects, so that this span is kept by its kind alone. */
  add(slot: number, { subject, offsetMs, durationMs, amount }: FrameSpan): boolean {
    const hasRoom = this.subjectIndexes.has(subject.key) || this.subjects.length < maxPageSubjects;
    const index = this.indexOf(hasRoom ? subject : spanSubject(subject.kind));
    if (this.count * numbersPerSpan === this.numbers.length) {
      const grown = new Float32Array(2 * this.numbers.length);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    this.numbers.set([index, offsetMs, durationMs, amount, this.newest[slot]], this.count * numbersPerSpan);
    this.newest[slot] = ++this.count;
    return hasRoom;
  }

  /** The spans of one frame, the newest first. */
  of(slot: number): FrameSpan[] {
    const { numbers } = this;
    const spans: FrameSpan[] = [];
    for (let span = this.newest[slot]; span > 0; span = numbers[span * numbersPerSpan - 1]) {
      const at = (span - 1) * numbersPerSpan;
      const subject = this.subjects[numbers[at]];
      spans.push({
        subject,
        offsetMs: numbers[at + 1],
        durationMs: numbers[at + 2],
        amount: numbers[at + 3],
      });
    }
    return spans;
  }

  private indexOf(subject: SpanSubject): number {
    const index = this.subjectIndexes.get(subject.key) ?? this.subjects.push(subject) - 1;
    this.subjectIndexes.set(subject.key, index);
    return index;
  }
}
