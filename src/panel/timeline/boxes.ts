import type { Range } from '../../frames/range';
import type { BoxLabel, BoxRow } from './messages';

const briefLabel: BoxLabel = { kind: 'brief', text: 'Too brief to draw. Zoom in.' };

/** Collects the boxes of one view, and the labels that they share. */
export class Boxes {
  readonly labels: BoxLabel[] = [briefLabel];
  private readonly places = new Map<string, number>();

  /** Neighbours that are each shorter than `minBoxMs` become one box, which bounds the size of a row. */
  constructor(
    readonly covered: Range,
    private readonly minBoxMs: number,
  ) {}

  /** `row` must be filled in order of time. */
  add(row: BoxRow, fromMs: number, toMs: number, label: BoxLabel): void {
    if (toMs < this.covered.fromMs || fromMs > this.covered.toMs) return;
    const last = row.length - 3;
    const start = Math.max(this.offsetOf(fromMs), last >= 0 ? row[last + 1] : -Infinity);
    const end = Math.max(this.offsetOf(toMs), start);
    const isBrief = end - start < this.minBoxMs;
    if (isBrief && label.kind === 'unsampled') return;
    const followsBrief =
      last >= 0 &&
      start - row[last + 1] < this.minBoxMs &&
      (row[last + 2] === 0 || row[last + 1] - row[last] < this.minBoxMs);
    if (followsBrief && isBrief) row.splice(last + 1, 2, end, 0);
    else row.push(start, end, this.placeOf(label));
  }

  /** To a microsecond, which keeps the message short. */
  private offsetOf(ms: number): number {
    return Math.round(1000 * (ms - this.covered.fromMs)) / 1000;
  }

  private placeOf(label: BoxLabel): number {
    const key = `${label.kind} ${label.ms} ${label.site?.line} ${label.text}\n${label.site?.url}`;
    let place = this.places.get(key);
    if (place === undefined) this.places.set(key, (place = this.labels.push(label) - 1));
    return place;
  }
}
