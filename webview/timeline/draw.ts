import { formatMs } from '../../src/frames/format';
import type { Range } from '../../src/frames/range';
import type { BoxRow, TimelineView } from '../../src/panel/timeline/messages';
import { clockAt } from '../clock';
import { type Box, firstEndingAfter, headerPx, isCut, type LaneLayout, rowPx } from './layout';
import type { Paints } from './paints';

/** One picture of the timeline. Sizes are in CSS pixels. */
export interface TimelineScene {
  view: TimelineView;
  layout: LaneLayout;
  range: Range;
  widthPx: number;
  heightPx: number;
  /** The room on the left for the names of lanes. */
  namesPx: number;
  scrollPx: number;
  hovered?: Box;
  focused?: Box;
}

const boxPx = rowPx - 1;
const paddingPx = 4;

/** A narrower box has no room for text that could be read. */
const minTextPx = 26;

/** Closer lines between frames would hide what is under them. */
const minFramePx = 12;

export function drawTimeline(context: CanvasRenderingContext2D, paints: Paints, scene: TimelineScene): void {
  new TimelinePainter(context, paints, scene).draw();
}

class TimelinePainter {
  private readonly pxPerMs: number;
  /** The time at the left edge of the lanes, counted as boxes count it. */
  private readonly leftMs: number;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly paints: Paints,
    private readonly scene: TimelineScene,
  ) {
    const { range, view, widthPx, namesPx } = scene;
    this.pxPerMs = (widthPx - namesPx) / (range.toMs - range.fromMs);
    this.leftMs = range.fromMs - view.covered.fromMs;
  }

  draw(): void {
    const { context, paints } = this;
    const { layout, widthPx, heightPx, scrollPx, hovered, focused } = this.scene;
    const [frames, ...rows] = layout.rows;
    context.font = `11px ${paints.theme.font}`;
    context.textBaseline = 'middle';
    this.fill(paints.theme.background, 0, 0, widthPx, heightPx);
    for (const { topPx } of layout.lanes.slice(1))
      this.fill(paints.theme.grid, 0, topPx - 3 - scrollPx, widthPx, 1);
    this.drawFrameEdges(frames.boxes);
    for (const { topPx, boxes } of rows) {
      const y = topPx - scrollPx;
      if (y + rowPx > headerPx && y < heightPx) this.drawRow(boxes, y);
    }
    this.outline(hovered, paints.theme.text, 1, false);
    this.outline(focused, paints.theme.focus, 2, false);

    this.fill(paints.theme.background, 0, 0, widthPx, headerPx);
    this.fill(paints.theme.grid, 0, headerPx - 1, widthPx, 1);
    this.drawRow(frames.boxes, frames.topPx);
    this.outline(hovered, paints.theme.text, 1, true);
    this.outline(focused, paints.theme.focus, 2, true);
  }

  private drawFrameEdges(frames: BoxRow): void {
    const { widthPx, heightPx, namesPx } = this.scene;
    const color = this.paints.of({ kind: 'wait', text: '' }).edge;
    for (let at = firstEndingAfter(frames, this.leftMs); at < frames.length; at += 3) {
      const x = this.xOf(frames[at]);
      if (x > widthPx) break;
      const isWide = (frames[at + 1] - frames[at]) * this.pxPerMs >= minFramePx;
      if (x >= namesPx && isWide) this.fill(color, x, headerPx, 1, heightPx);
    }
  }

  private drawRow(boxes: BoxRow, y: number): void {
    const { context, paints } = this;
    const { view, widthPx, namesPx } = this.scene;
    let paintedToPx = 0;
    for (let at = firstEndingAfter(boxes, this.leftMs); at < boxes.length; at += 3) {
      const startPx = this.xOf(boxes[at]);
      if (startPx >= widthPx) break;
      const x = Math.max(startPx, namesPx);
      const endPx = Math.min(this.xOf(boxes[at + 1]), widthPx + 1);
      if (endPx <= paintedToPx) continue;
      // A pixel is left between neighbours that can spare one.
      const width = Math.max(endPx - x - (endPx - x > 3 ? 1 : 0), 1);
      paintedToPx = x + width;
      const label = view.labels[boxes[at + 2]];
      const paint = paints.of(label);
      this.fill(width > 2 ? paint.fill : paint.thin, x, y, width, boxPx);
      if (paint.isOutlined && width > 3) {
        context.lineWidth = 1;
        context.strokeStyle = paint.edge;
        context.strokeRect(x + 0.5, y + 0.5, width - 1, boxPx - 1);
      } else if (startPx >= namesPx && width > 3) this.fill(paint.edge, x, y, 1, boxPx);
      if (width < minTextPx || label.kind === 'brief') continue;
      context.fillStyle = paint.text;
      context.fillText(this.textFor(boxes, at, width - 1.5 * paddingPx), x + paddingPx, y + boxPx / 2 + 0.5);
    }
  }

  /** The most that fits. A frame keeps its length to the last, and anything else its name. */
  private textFor(boxes: BoxRow, at: number, roomPx: number): string {
    const { view } = this.scene;
    const { text: name, ms = boxes[at + 1] - boxes[at] } = view.labels[boxes[at + 2]];
    const widthOf = (text: string) => this.context.measureText(text).width;
    const time = formatMs(ms);
    // The end of `World::update` says more than its start.
    const ownName = name.replace(/[\w<>]+::/g, '');
    const choices =
      boxes === view.frames
        ? [
            `${time} ms ${name.toLowerCase()} at ${clockAt(view.covered.fromMs + boxes[at], 3)}`,
            `${time} ms`,
            time,
            '',
          ]
        : [isCut(view, boxes, at) ? name : `${name}  ${time} ms`, name, ownName];
    const whole = choices.find((text) => widthOf(text) <= roomPx);
    if (whole !== undefined) return whole;
    let length = Math.floor((ownName.length * roomPx) / widthOf(ownName));
    while (length > 2 && widthOf(`${ownName.slice(0, length)}…`) > roomPx) length--;
    return length > 2 ? `${ownName.slice(0, length)}…` : '';
  }

  private outline(box: Box | undefined, color: string, linePx: number, isInHeader: boolean): void {
    if (!box || (box.row === 0) !== isInHeader) return;
    const { context } = this;
    const { view, layout, scrollPx, namesPx, widthPx } = this.scene;
    const left = Math.max(this.xOf(box.fromMs - view.covered.fromMs), namesPx);
    const right = Math.min(this.xOf(box.toMs - view.covered.fromMs), widthPx + 1);
    if (right < left) return;
    const y = layout.rows[box.row].topPx - (isInHeader ? 0 : scrollPx);
    context.strokeStyle = color;
    context.lineWidth = linePx;
    context.strokeRect(
      left + linePx / 2,
      y + linePx / 2,
      Math.max(right - left - 1 - linePx, 1),
      boxPx - linePx,
    );
  }

  private fill(style: string | CanvasPattern, x: number, y: number, width: number, height: number): void {
    this.context.fillStyle = style;
    this.context.fillRect(x, y, width, height);
  }

  private xOf(offsetMs: number): number {
    return Math.round(this.scene.namesPx + (offsetMs - this.leftMs) * this.pxPerMs);
  }
}
