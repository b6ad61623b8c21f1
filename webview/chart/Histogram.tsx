import type { JSX } from 'preact';
import { type Curve, Curves, logTicks } from './Curves';

interface HistogramProps {
  edgesMs: number[];
  series: (Pick<Curve, 'color' | 'dashed'> & { counts: number[] })[];
  budgetMs: number;
  /** Shares make runs of different lengths comparable. */
  asShares?: boolean;
}

/** Both axes are logarithmic, or one slow frame could not be seen beside ten thousand usual ones. */
export function Histogram({ edgesMs, series, budgetMs, asShares }: HistogramProps): JSX.Element {
  const scaled = series.map(({ counts }) => {
    const perFrame = asShares ? 100 / counts.reduce((sum, count) => sum + count, 0) : 1;
    return { perFrame, values: counts.map((count) => count * perFrame) };
  });
  const floor = Math.min(...scaled.map(({ perFrame }) => perFrame)) / 2;
  const ceiling = 1.5 * Math.max(10 * floor, ...scaled.flatMap(({ values }) => values));
  const [minMs, maxMs] = [edgesMs[0], edgesMs[edgesMs.length - 1]];
  const curves = series.map(({ color, dashed }, i): Curve => {
    const points = edgesMs.map((x, bin) => ({ x, y: scaled[i].values[bin] || floor / 2 }));
    return { color, dashed, stepped: true, points };
  });
  const budget: Curve = {
    color: 'budget',
    dashed: true,
    points: [floor, ceiling].map((y) => ({ x: budgetMs, y })),
  };
  const decades = logTicks(floor, ceiling, asShares ? '%' : '').filter(
    ([value]) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9,
  );
  return (
    <Curves
      label="The number of frames at each frame time"
      curves={[...curves, budget]}
      x={{ logarithmic: true, min: minMs, max: maxMs, ticks: logTicks(minMs, maxMs, ' ms') }}
      y={{ logarithmic: true, min: floor, max: ceiling, ticks: decades }}
    />
  );
}
