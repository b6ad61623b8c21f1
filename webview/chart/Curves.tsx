import type { ChartDataset, Point } from 'chart.js';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatNumber } from '../../src/frames/format';
import { axisStyle, Chart, stillChart } from './library';
import type { Theme, ThemeColor } from './theme';
import { useCanvas } from './useCanvas';

export interface Curve {
  points: Point[];
  color: ThemeColor;
  /** The earlier of two curves is dashed, so that more than colour tells them apart. */
  dashed?: boolean;
  /** A histogram: each point's value holds until the next. */
  stepped?: boolean;
}

export interface CurveAxis {
  logarithmic?: boolean;
  min: number;
  max: number;
  ticks: [value: number, label: string][];
}

interface CurvesProps {
  label: string;
  curves: Curve[];
  x: CurveAxis;
  y: CurveAxis;
}

/** Round values that are evenly spread on a logarithmic axis. */
export function logTicks(min: number, max: number, unit: string): CurveAxis['ticks'] {
  const decades = Math.log10(max / min);
  const steps =
    decades > 3
      ? [1]
      : decades > 1.2
        ? [1, 2, 5]
        : decades > 0.5
          ? [1, 2, 3, 5, 7]
          : [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
  const values = Array.from(
    { length: Math.ceil(decades) + 1 },
    (_, i) => 10 ** (Math.floor(Math.log10(min)) + i),
  ).flatMap((decade) => steps.map((step) => decade * step));
  return values
    .filter((value) => value >= min && value <= max)
    .map((value) => [value, formatNumber(value) + unit]);
}

/** A small line chart or histogram. */
export function Curves(props: CurvesProps): JSX.Element {
  const latest = useRef(props);
  const redraw = useRef<(() => void) | undefined>(undefined);
  latest.current = props;
  const canvas = useCanvas((element, theme, width, height) => {
    const chart = new Chart<'line', Point[]>(element, {
      type: 'line',
      data: { datasets: [] },
      options: stillChart,
    });
    chart.resize(width, height);
    redraw.current = () => {
      const { curves, x, y } = latest.current;
      chart.data.datasets = curves.map((curve) => datasetOf(curve, theme));
      chart.options = {
        ...stillChart,
        layout: { padding: { top: 6, right: 8 } },
        scales: { x: scaleOf(x, theme), y: scaleOf(y, theme) },
      };
      chart.update('none');
    };
    redraw.current();
    return () => {
      redraw.current = undefined;
      chart.destroy();
    };
  }, []);
  useEffect(() => redraw.current?.());
  return (
    <div class="curves" role="img" aria-label={props.label}>
      <canvas ref={canvas} />
    </div>
  );
}

function datasetOf({ points, color, dashed, stepped }: Curve, theme: Theme): ChartDataset<'line', Point[]> {
  return {
    data: points,
    borderColor: theme[color],
    backgroundColor: `rgb(from ${theme[color]} r g b / 0.2)`,
    borderWidth: 1.5,
    borderDash: dashed ? [5, 3] : [],
    pointRadius: 0,
    stepped,
    fill: stepped && 'start',
  };
}

function scaleOf({ logarithmic, min, max, ticks }: CurveAxis, theme: Theme) {
  const style = axisStyle(theme);
  const labels = new Map(ticks);
  return {
    ...style,
    type: logarithmic ? ('logarithmic' as const) : ('linear' as const),
    min,
    max,
    afterBuildTicks: (scale: { ticks: { value: number }[] }) =>
      (scale.ticks = ticks.map(([value]) => ({ value }))),
    ticks: {
      ...style.ticks,
      autoSkip: true,
      callback: (value: number | string) => labels.get(Number(value)),
    },
  };
}
