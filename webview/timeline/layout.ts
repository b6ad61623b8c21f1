/** Where the rows and boxes of a timeline are, and which box is at a point or next to another. */
import type { BoxLabel, BoxRow, Lane, TimelineView } from '../../src/panel/timeline/messages';

export const rowPx = 17;

/** The row of frames, which stays in place while the lanes scroll under it. */
export const headerPx = 22;

const laneGapPx = 5;

export interface PlacedRow {
  /** Absent for the row of frames. */
  lane?: Lane;
  /** From the top of the header, before scrolling. */
  topPx: number;
  boxes: BoxRow;
}

export interface LaneLayout {
  /** The row of frames comes first. */
  rows: PlacedRow[];
  lanes: { lane: Lane; topPx: number }[];
  heightPx: number;
}

/** One box, with its times on the history's axis. */
export interface Box {
  row: number;
  fromMs: number;
  toMs: number;
  label: BoxLabel;
  isCut: boolean;
}

export function layoutOf({ frames, lanes }: TimelineView): LaneLayout {
  const layout: LaneLayout = { rows: [{ topPx: 2, boxes: frames }], lanes: [], heightPx: headerPx };
  for (const lane of lanes) {
    const topPx = layout.heightPx + (laneGapPx + 1) / 2;
    layout.lanes.push({ lane, topPx });
    lane.rows.forEach((boxes, at) => layout.rows.push({ lane, topPx: topPx + at * rowPx, boxes }));
    layout.heightPx += lane.rows.length * rowPx + laneGapPx;
  }
  return layout;
}

/** The place in `boxes` of the first box that ends after `offsetMs`. */
export function firstEndingAfter(boxes: BoxRow, offsetMs: number): number {
  let [from, to] = [0, boxes.length / 3];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (boxes[3 * middle + 1] > offsetMs) to = middle;
    else from = middle + 1;
  }
  return 3 * from;
}

/** Whether the box at `at` may go on beyond the range that was laid out, so that its length is not known. */
export function isCut({ covered }: TimelineView, boxes: BoxRow, at: number): boolean {
  return boxes[at] === 0 || Math.abs(boxes[at + 1] - (covered.toMs - covered.fromMs)) < 0.001;
}

export class BoxFinder {
  constructor(
    private readonly view: TimelineView,
    private readonly layout: LaneLayout,
  ) {}

  /** The box of `row` that is nearest to `ms`, if any is within `reachMs`. */
  nearest(row: number, ms: number, reachMs = Infinity): Box | undefined {
    const at = firstEndingAfter(this.layout.rows[row]?.boxes ?? [], ms - this.view.covered.fromMs);
    const distance = (box?: Box) => (box ? Math.max(box.fromMs - ms, ms - box.toMs, 0) : Infinity);
    const [before, after] = [this.boxAt(row, at - 3), this.boxAt(row, at)];
    const box = distance(before) < distance(after) ? before : after;
    return distance(box) <= reachMs ? box : undefined;
  }

  /** The next box in the same row. */
  beside(box: Box, by: 1 | -1): Box | undefined {
    const { boxes } = this.layout.rows[box.row];
    let at = firstEndingAfter(boxes, box.fromMs - this.view.covered.fromMs - 0.0005);
    while (at < boxes.length && (this.boxAt(box.row, at)?.toMs ?? Infinity) < box.toMs) at += 3;
    return this.boxAt(box.row, at + 3 * by);
  }

  /** In the next row up or down, the box at the middle of `box`, or else the nearest. */
  across(box: Box, by: 1 | -1): Box | undefined {
    for (let row = box.row + by; row >= 0 && row < this.layout.rows.length; row += by) {
      const isSameLane = this.layout.rows[row].lane === this.layout.rows[box.row].lane;
      // Within a lane, only what this box called, or was called by, is below or above it.
      const found = this.nearest(row, middleOf(box), isSameLane ? 0.499 * (box.toMs - box.fromMs) : Infinity);
      if (found) return found;
    }
    return undefined;
  }

  private boxAt(row: number, at: number): Box | undefined {
    const boxes = this.layout.rows[row]?.boxes ?? [];
    if (at < 0 || at >= boxes.length) return undefined;
    const { covered, labels } = this.view;
    return {
      row,
      fromMs: covered.fromMs + boxes[at],
      toMs: covered.fromMs + boxes[at + 1],
      label: labels[boxes[at + 2]],
      isCut: isCut(this.view, boxes, at),
    };
  }
}

export function middleOf({ fromMs, toMs }: { fromMs: number; toMs: number }): number {
  return (fromMs + toMs) / 2;
}
