/** What every layer of the chart draws with. Columns are whole pixels, filled as rectangles, which is quick. */
import type { Range } from '../../src/frames/range';
import type { ChartView, Summary } from '../../src/panel/messages';
import { fontPx } from './library';
import type { Theme } from './theme';

/** What the chart takes from the summary, which changes less often than the frames do. */
export type ChartNotes = Pick<Summary, 'peaks' | 'slowDowns' | 'stack'>;

export interface Drawing extends ChartNotes {
  context: CanvasRenderingContext2D;
  view: ChartView;
  theme: Theme;
  left: number;
  width: number;
  top: number;
  bottom: number;
  /** Where the counters' lanes begin, and the height of each. */
  lanesTop: number;
  lanePx: number;
  selection?: Range;
}

export function xOf({ view: { range }, left, width }: Drawing, ms: number): number {
  return left + width * Math.min(Math.max((ms - range.fromMs) / (range.toMs - range.fromMs), 0), 1);
}

export function yOf({ view, top, bottom }: Drawing, ms: number): number {
  return Math.round(bottom - (bottom - top) * Math.min(ms / view.ceilingMs, 1));
}

export function fill({ context }: Drawing, color: string, alpha: number): CanvasRenderingContext2D {
  context.fillStyle = color;
  context.globalAlpha = alpha;
  return context;
}

/** A chart stays calm with one label of each sort for this many square pixels. */
const areaPerLabelPx = 32_000;
const maxLabels = 6;

export function labelRoom({ width, top, bottom }: Drawing): number {
  return Math.min(Math.ceil((width * (bottom - top)) / areaPerLabelPx), maxLabels);
}

/** Text on a patch of background, so that it reads over anything. */
export function label(drawing: Drawing, text: string, x: number, y: number, color: string): void {
  const { width } = drawing.context.measureText(text);
  fill(drawing, drawing.theme.background, 0.85).fillRect(x - 2, y - fontPx / 2 - 1, width + 4, fontPx + 2);
  fill(drawing, color, 1).fillText(text, x, y);
}

/** Fills each column between two heights. Equal neighbours become one rectangle. */
export function drawColumns(
  drawing: Drawing,
  count: number,
  heights: (column: number) => [top: number, bottom: number],
): void {
  const columnPx = drawing.width / count;
  let [from, top, bottom] = [0, NaN, NaN];
  for (let column = 0; column <= count; column++) {
    const [nextTop, nextBottom] = column < count ? heights(column) : [NaN, NaN];
    if (nextTop === top && nextBottom === bottom) continue;
    if (bottom > top)
      drawing.context.fillRect(drawing.left + from * columnPx, top, (column - from) * columnPx, bottom - top);
    [from, top, bottom] = [column, nextTop, nextBottom];
  }
}
