import type { JSX } from 'preact';
import type { Distribution } from '../../src/frames/analysis/distribution';
import { formatFps, formatMs } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import { Histogram } from '../chart/Histogram';
import { Hint } from '../widgets';

export function DistributionTab({
  summary,
  distribution,
}: {
  summary: Summary;
  distribution: Distribution;
}): JSX.Element {
  const { figures, budgetMs } = summary;
  if (figures.frames === 0)
    return <Hint>There are no frames here. Widen the window, or clear the selection.</Hint>;
  const { p50Ms, p95Ms, p99Ms, low01PercentFps } = figures;
  if (p50Ms === null || p95Ms === null || p99Ms === null || low01PercentFps === null)
    return <Hint>A polled log does not say how long single frames took.</Hint>;
  return (
    <div class="distribution">
      <p class="dim">
        Frames at each frame time. p50 {formatMs(p50Ms)} ms, p95 {formatMs(p95Ms)} ms, p99 {formatMs(p99Ms)}{' '}
        ms, 0.1% low {formatFps(low01PercentFps)} FPS.
      </p>
      <Histogram
        edgesMs={distribution.edgesMs}
        series={[{ counts: distribution.counts, color: 'frames' }]}
        budgetMs={budgetMs}
      />
    </div>
  );
}
