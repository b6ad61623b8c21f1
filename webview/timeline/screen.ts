import type { Range } from '../../src/frames/range';
import type { TimelineView } from '../../src/panel/timeline/messages';
import { readTheme } from '../chart/theme';
import { spanMs } from '../navigation';
import { store } from '../store';
import { drawTimeline } from './draw';
import { type Box, BoxFinder, headerPx, type LaneLayout, layoutOf, middleOf, rowPx } from './layout';
import { Paints } from './paints';
import { askForRange, followChart } from './request';

const minSpanMs = 0.5;

/** While the user pans or zooms, the host is asked for new boxes this often. Until they come, the old ones move. */
const askEveryMs = 80;

/** The pointer finds a box that is this near. */
const reachPx = 2;

/** What the timeline shows at this moment. It moves at once under the user's hand, without waiting for the host. */
export class TimelineScreen {
  range: Range;
  layout: LaneLayout;
  finder: BoxFinder;
  hovered?: Box;
  /** The box that the keyboard is on. */
  focused?: Box;
  /** These are set once the page has them. The scroller holds the canvas, and takes all input. */
  scroller?: HTMLElement;
  canvas?: HTMLCanvasElement;
  private paints?: Paints;
  private drawRequest?: number;
  private askTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private view: TimelineView,
    private readonly onBoxChange: () => void,
  ) {
    this.range = view.shown;
    this.layout = layoutOf(view);
    this.finder = new BoxFinder(view, this.layout);
  }

  /** The room on the left for the names of lanes. */
  get namesPx(): number {
    return Math.round(Math.min(Math.max(0.2 * (this.scroller?.clientWidth ?? 0), 108), 140));
  }

  get msPerPx(): number {
    return spanMs(this.range) / Math.max((this.scroller?.clientWidth ?? 0) - this.namesPx, 1);
  }

  show(view: TimelineView): void {
    if (view === this.view) return;
    const [before, hasOwnRange] = [this.layout, !!store.request.timeline?.range || !!this.askTimer];
    this.view = view;
    this.layout = layoutOf(view);
    this.finder = new BoxFinder(view, this.layout);
    if (!hasOwnRange) this.range = view.shown;
    [this.hovered, this.focused] = [this.hovered, this.focused].map((box) => box && this.twinOf(box, before));
    this.redraw();
  }

  pan(byMs: number): void {
    this.moveTo(this.range.fromMs + byMs, spanMs(this.range));
  }

  /** The moment `atMs` stays where it is on the screen. */
  zoom(factor: number, atMs = middleOf(this.focused ?? this.range)): void {
    const { range } = this;
    const newSpanMs = Math.min(Math.max(spanMs(range) * factor, minSpanMs), this.view.maxSpanMs);
    const share = Math.min(Math.max((atMs - range.fromMs) / spanMs(range), 0), 1);
    this.moveTo(range.fromMs + share * (spanMs(range) - newSpanMs), newSpanMs);
  }

  /** `x` and `y` count from the scroller's corner. */
  msAt(x: number): number {
    return this.range.fromMs + (x - this.namesPx) * this.msPerPx;
  }

  boxAt(x: number, y: number): Box | undefined {
    const contentY = y < headerPx ? y : y + (this.scroller?.scrollTop ?? 0);
    const row = this.layout.rows.findIndex(({ topPx }) => contentY >= topPx && contentY < topPx + rowPx);
    return row < 0 || x < this.namesPx
      ? undefined
      : this.finder.nearest(row, this.msAt(x), reachPx * this.msPerPx);
  }

  /** The corner under the start of the part of `box` that is in sight. */
  cornerOf(box: Box): { x: number; y: number } {
    const scrollPx = box.row === 0 ? 0 : (this.scroller?.scrollTop ?? 0);
    const x = this.namesPx + Math.max(box.fromMs - this.range.fromMs, 0) / this.msPerPx;
    return { x, y: this.layout.rows[box.row].topPx + rowPx - scrollPx };
  }

  hover(box: Box | undefined): void {
    if (box?.row === this.hovered?.row && box?.fromMs === this.hovered?.fromMs) return;
    this.hovered = box;
    this.redraw();
    this.onBoxChange();
  }

  /** Puts the keyboard on `box`, and brings it into sight. */
  focus(box: Box | undefined): void {
    [this.focused, this.hovered] = [box, undefined];
    const { range, scroller } = this;
    if (box && (box.toMs <= range.fromMs || box.fromMs >= range.toMs)) {
      const nearEdgeMs = box.fromMs >= range.toMs ? box.fromMs : box.toMs;
      this.pan(nearEdgeMs - middleOf(range));
    }
    if (box && box.row > 0 && scroller) {
      const { topPx } = this.layout.rows[box.row];
      const lowest = topPx + rowPx + 2 - scroller.clientHeight;
      scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), topPx - headerPx - 3);
    }
    this.redraw();
    this.onBoxChange();
  }

  /** Goes back to what the chart has selected. */
  reset(): void {
    clearTimeout(this.askTimer);
    this.askTimer = undefined;
    followChart();
  }

  onThemeChange(): void {
    this.paints = undefined;
    this.redraw();
  }

  redraw(): void {
    this.drawRequest ??= requestAnimationFrame(() => {
      this.drawRequest = undefined;
      this.draw();
    });
  }

  dispose(): void {
    clearTimeout(this.askTimer);
    if (this.drawRequest !== undefined) cancelAnimationFrame(this.drawRequest);
  }

  private moveTo(wantedFromMs: number, wantedSpanMs: number): void {
    const { bounds } = this.view;
    const lengthMs = Math.min(wantedSpanMs, spanMs(bounds));
    const fromMs = Math.max(Math.min(wantedFromMs, bounds.toMs - lengthMs), bounds.fromMs);
    this.range = { fromMs, toMs: fromMs + lengthMs };
    this.hover(undefined);
    this.redraw();
    this.askTimer ??= setTimeout(() => {
      this.askTimer = undefined;
      askForRange(this.range);
    }, askEveryMs);
  }

  /** The box of the new layout that is where `box` was in the old one. */
  private twinOf(box: Box, old: LaneLayout): Box | undefined {
    const { lane } = old.rows[box.row];
    const rowsIn = ({ rows }: LaneLayout) => rows.flatMap((row, at) => (row.lane?.id === lane?.id ? at : []));
    const rows = rowsIn(this.layout);
    const row = rows.at(Math.min(rowsIn(old).indexOf(box.row), rows.length - 1));
    const twin =
      row === undefined ? undefined : this.finder.nearest(row, middleOf(box), spanMs(this.range) / 2);
    return twin && twin.toMs >= this.range.fromMs && twin.fromMs <= this.range.toMs ? twin : undefined;
  }

  private draw(): void {
    const { scroller, canvas, view, layout, range, namesPx, hovered, focused } = this;
    const context = canvas?.getContext('2d', { alpha: false });
    if (!scroller || !canvas || !context) return;
    const { clientWidth: widthPx, clientHeight: heightPx, scrollTop } = scroller;
    const [width, height] = [widthPx, heightPx].map((px) => Math.round(px * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      Object.assign(canvas.style, { width: `${widthPx}px`, height: `${heightPx}px` });
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.paints ??= new Paints(readTheme(), context);
    const scrollPx = Math.round(scrollTop);
    drawTimeline(context, this.paints, {
      view,
      layout,
      range,
      widthPx,
      heightPx,
      namesPx,
      scrollPx,
      hovered,
      focused,
    });
  }
}
