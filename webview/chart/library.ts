/** The parts of chart.js that are used, and what every chart here has in common. */
import {
  Chart,
  type ChartOptions,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Filler,
} from 'chart.js';
import { formatNumber } from '../../src/frames/format';
import type { Theme } from './theme';

Chart.register(LineController, LineElement, PointElement, LinearScale, LogarithmicScale, Filler);

export { Chart };

export const fontPx = 11;

export const stillChart = {
  animation: false,
  responsive: false,
  maintainAspectRatio: false,
  events: [],
  parsing: false,
} satisfies ChartOptions;

export function axisStyle(theme: Theme) {
  return {
    border: { display: false },
    grid: { color: theme.grid, drawTicks: false },
    ticks: {
      color: theme.dim,
      padding: 6,
      maxRotation: 0,
      autoSkip: false,
      font: { family: theme.font, size: fontPx },
    },
  };
}

/** A frame time in few enough characters for the margin of a chart. */
export function axisTime(ms: number): string {
  const rounded = Number(ms.toPrecision(3));
  if (rounded === 0) return '0';
  return rounded < 1000 ? `${formatNumber(rounded)} ms` : `${formatNumber(rounded / 1000)} s`;
}

/** About `count` round values from `from` to `to`. Their distance is one of `steps` if any fits, or else 1, 2 or 5 times a power of ten. */
export function roundTicks(from: number, to: number, count: number, steps: readonly number[] = []): number[] {
  const least = (to - from) / Math.max(count, 1);
  const decade = 10 ** Math.floor(Math.log10(least));
  const round = decade * ([1, 2, 5].find((step) => decade * step >= least) ?? 10);
  const step = least > (steps.at(0) ?? Infinity) ? (steps.find((given) => given >= least) ?? round) : round;
  const first = Math.ceil(from / step);
  return Array.from(
    { length: Math.max(Math.floor(to / step + 1e-9) - first + 1, 0) },
    (_, i) => (first + i) * step,
  );
}
