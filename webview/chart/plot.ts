import type { Scale } from 'chart.js';
import { formatClock } from '../../src/frames/format';
import type { Range } from '../../src/frames/range';
import type { ChartView } from '../../src/panel/messages';
import { drawLayers } from './layers';
import { axisStyle, axisTime, Chart, fontPx, roundTicks, stillChart } from './library';
import type { ChartNotes, Drawing } from './drawing';
import { singleHitches } from './slowDownLayer';
import type { Theme } from './theme';

/** The margins are fixed, so that the number of columns is known before anything is drawn. */
export const margins = { left: 52, right: 12, top: 16, axis: 20 };

/** Rounding can make the step between ticks 2.5 times longer, so asking for fewer ticks could leave only the one at 0. */
const minTimeTicks = 2.5;

/** The height of a counter's lane. The style sheet makes the chart tall enough for lanes of the least height. */
const laneSize = { minPx: 30, maxPx: 42, shareOfHeight: 0.25 };
const clockStepsMs = [5000, 10_000, 15_000, 30_000, 60_000, 120_000, 300_000, 600_000, 1_800_000, 3_600_000];

/** The frame-time chart: chart.js lays out the axes, and `drawLayers` draws ready-made columns between them. */
export class Plot {
  private readonly chart: Chart<'line', never[]>;
  private current?: Pick<Drawing, 'view' | 'selection' | 'lanePx'> & ChartNotes;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly theme: Theme,
  ) {
    const style = axisStyle(theme);
    this.chart = new Chart(canvas, {
      type: 'line',
      data: { datasets: [] },
      options: {
        ...stillChart,
        layout: { autoPadding: false, padding: { top: margins.top, right: margins.right, bottom: 0 } },
        scales: {
          x: {
            ...style,
            type: 'linear',
            grid: { display: false, drawTicks: false },
            afterBuildTicks: (scale) =>
              this.setTicks(
                scale,
                roundTicks(
                  scale.min,
                  scale.max,
                  Math.max(scale.chart.width / 90, minTimeTicks),
                  clockStepsMs,
                ).filter((ms) => ms >= 0),
              ),
            afterTickToLabelConversion: ({ ticks }) => {
              const stepMs = ticks.length > 1 ? ticks[1].value - ticks[0].value : 1;
              const decimals = Math.min(Math.max(Math.ceil(-Math.log10(stepMs / 1000) - 1e-6), 0), 4);
              for (const tick of ticks) tick.label = formatClock(tick.value, decimals);
            },
            afterFit: (scale) =>
              Object.assign(scale, { height: margins.axis, paddingLeft: 0, paddingRight: 0 }),
            ticks: { ...style.ticks, align: 'inner', callback: String },
          },
          y: {
            ...style,
            type: 'linear',
            min: 0,
            afterBuildTicks: (scale) =>
              this.setTicks(scale, roundTicks(0, scale.max, Math.max(scale.maxHeight / 45, minTimeTicks))),
            afterFit: (scale) =>
              Object.assign(scale, { width: margins.left, paddingTop: 0, paddingBottom: 0 }),
            ticks: { ...style.ticks, callback: (ms) => this.timeLabel(Number(ms)) },
          },
        },
      },
      plugins: [{ id: 'frames', afterDraw: () => this.drawFrames() }],
    });
  }

  resize(width: number, height: number): void {
    this.chart.resize(width, height);
  }

  draw(view: ChartView, { peaks, slowDowns, stack }: ChartNotes, selection?: Range): void {
    const { chart } = this;
    const lanes = view.counters.length;
    const lanePx = Math.round(
      Math.min(Math.max((chart.height * laneSize.shareOfHeight) / lanes, laneSize.minPx), laneSize.maxPx),
    );
    this.current = {
      view: { ...view, hitches: singleHitches({ view, slowDowns }) },
      ...{ selection, peaks, slowDowns, stack, lanePx },
    };
    const { scales, layout } = chart.config.options ?? {};
    Object.assign(scales?.x ?? {}, {
      min: view.range.fromMs - view.originMs,
      max: view.range.toMs - view.originMs,
    });
    Object.assign(scales?.y ?? {}, { max: view.ceilingMs });
    Object.assign(layout?.padding ?? {}, { bottom: lanes * lanePx });
    chart.update('none');
  }

  destroy(): void {
    this.chart.destroy();
  }

  /** The label of a tick on the y axis, which is left out where it would overlap that of the budget. */
  private timeLabel(ms: number): string {
    if (!this.current) return '';
    const { view, lanePx } = this.current;
    const heightPx = this.chart.height - margins.top - margins.axis - view.counters.length * lanePx;
    if ((heightPx * Math.abs(ms - view.budgetMs)) / view.ceilingMs < fontPx + 2) return '';
    return axisTime(ms);
  }

  private setTicks(scale: Scale, values: number[]): void {
    scale.ticks = values.map((value) => ({ value }));
  }

  private drawFrames(): void {
    if (!this.current) return;
    const { left, width, top, bottom } = this.chart.chartArea;
    drawLayers({
      ...this.current,
      context: this.chart.ctx,
      theme: this.theme,
      left,
      width,
      top,
      bottom: Math.round(bottom),
      lanesTop: Math.round(bottom) + margins.axis,
    });
  }
}
