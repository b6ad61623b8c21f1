import type { JSX } from 'preact';
import type { Comparison } from '../../src/frames/compare/comparison';
import { type ChangeTable, changeTablesOf } from '../../src/frames/compare/tables';
import { formatNumber, plural } from '../../src/frames/format';
import { type Axis, Curves } from '../chart/Curves';
import { Histogram } from '../chart/Histogram';
import { roundTicks } from '../chart/library';

const styles = [{ color: 'dim', dashed: true }, { color: 'frames' }] as const;

export function ComparisonPage({
  comparison,
  titles,
}: {
  comparison: Comparison;
  titles: [string, string];
}): JSX.Element {
  const { verdict, summary, distribution, caveat } = comparison;
  const runs = [comparison.before, comparison.after];
  return (
    <main class="comparison">
      <h1 class={`verdict ${verdict}`}>{verdict}</h1>
      <p>{summary}</p>
      <ul class="legend">
        {runs.map((run, i) => (
          <li class={i ? 'key frames' : 'key before'}>
            {i ? 'After' : 'Before'}: {titles[i]}, {plural(run.figures.frames, 'frame')}
            {run.warnings.length > 0 && <span class="dim">. {run.warnings.join(' ')}</span>}
          </li>
        ))}
      </ul>
      <div class="pair">
        <section>
          <h2>Frame time by percentile</h2>
          <Percentiles comparison={comparison} />
        </section>
        <section>
          <h2>Share of frames at each frame time</h2>
          <Histogram
            edgesMs={distribution.edgesMs}
            series={[distribution.before, distribution.after].map((counts, i) => ({ ...styles[i], counts }))}
            budgetMs={comparison.after.budgetMs}
            asShares
          />
        </section>
      </div>
      {changeTablesOf(comparison).map((table) => (
        <Changes table={table} />
      ))}
      <p class="dim">
        Changes under {comparison.tolerancePercent}% are ignored. {caveat}
      </p>
    </main>
  );
}

/** The axis stretches towards the slow end: each further nine takes the same room. */
function Percentiles({ comparison: { percentiles } }: { comparison: Comparison }): JSX.Element {
  const { percents, beforeMs, afterMs } = percentiles;
  const lastNines = 4.5;
  const nines = (percent: number) => Math.min(-Math.log10(1 - percent / 100), lastNines);
  const ticks: Axis['ticks'] = [50, 90, 99, 99.9, 99.99].map((percent) => [nines(percent), `p${percent}`]);
  const maxMs = 1.05 * Math.max(...beforeMs, ...afterMs, 0.01);
  return (
    <Curves
      label="Frame time by percentile, before and after"
      curves={[beforeMs, afterMs].map((times, i) => ({
        ...styles[i],
        points: times.map((y, at) => ({ x: nines(percents[at]), y })),
      }))}
      x={{ min: 0, max: lastNines, ticks: [...ticks, [lastNines, 'worst']] }}
      y={{ min: 0, max: maxMs, ticks: roundTicks(0, maxMs, 5).map((ms) => [ms, `${formatNumber(ms)} ms`]) }}
    />
  );
}

function Changes({ table: { header, rows } }: { table: ChangeTable }): JSX.Element {
  return (
    <table class="changes">
      <thead>
        <tr>
          {header.map((title) => (
            <th>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ cells, verdict }) => (
          <tr>
            {cells.map((cell) => (
              <td>{cell}</td>
            ))}
            <td class={`verdict ${verdict}`}>{verdict}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
