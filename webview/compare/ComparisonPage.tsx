import type { JSX } from 'preact';
import type { Comparison } from '../../src/frames/compare/comparison';
import { type ChangeTable, changeTablesOf } from '../../src/frames/compare/tables';
import { formatNumber, plural } from '../../src/frames/format';
import { shortPlaceOf } from '../../src/frames/functions';
import type { ComparisonMessage } from '../../src/panel/comparisonMessage';
import { type CurveAxis, Curves } from '../chart/Curves';
import { Histogram } from '../chart/Histogram';
import { roundTicks } from '../chart/library';
import { Icon } from '../icons';
import { post } from '../store';
import { SiteLink } from '../widgets';
import './comparison.css';

const styles = [{ color: 'dim', dashed: true }, { color: 'frames' }] as const;

const legend = [
  { side: 'before', name: 'Before', key: 'before' },
  { side: 'after', name: 'After', key: 'frames' },
] as const;

export function ComparisonPage({ comparison, sides }: ComparisonMessage): JSX.Element {
  const { distribution, pairing, notes, caveat } = comparison;
  const warnings = legend.flatMap(({ side, name }) =>
    comparison[side].warnings.map((text) => `${name}: ${text}`),
  );
  return (
    <main class="comparison">
      <Headline comparison={comparison} />
      <div class="sides">
        <ul class="legend">
          {legend.map(({ side, name, key }) => (
            <li class={`key ${key}`}>
              {name}: {sides[side].title}{' '}
              <span class="dim">
                {sides[side].detail}, {plural(comparison[side].figures.frames, 'frame')}
              </span>
            </li>
          ))}
        </ul>
        <vscode-button appearance="secondary" onClick={() => post({ type: 'swap' })}>
          Swap sides
        </vscode-button>
      </div>
      <p class="dim">{pairing.text}</p>
      {[...notes, ...warnings].map((text, i) => (
        <p class="remark">
          <Icon name={i < notes.length ? 'info' : 'warning'} />
          {text}
        </p>
      ))}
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

/** The summary, with its first word in the verdict's colour and its culprit as a link. */
function Headline({ comparison: { verdict, summary, culprit } }: { comparison: Comparison }): JSX.Element {
  const opening = /^(Better|Worse):/.exec(summary)?.[0] ?? '';
  const name = culprit?.mention ?? '';
  const at = culprit?.site ? summary.indexOf(name) : -1;
  return (
    <h1>
      <span class={verdict}>{opening}</span>
      {summary.slice(opening.length, at < 0 ? undefined : at)}
      {at >= 0 && <SiteLink site={culprit?.site}>{name}</SiteLink>}
      {at >= 0 && summary.slice(at + name.length)}
    </h1>
  );
}

/** The axis stretches towards the slow end: each further nine takes the same room. */
function Percentiles({ comparison: { percentiles } }: { comparison: Comparison }): JSX.Element {
  const { percents, beforeMs, afterMs } = percentiles;
  const lastNines = 4.5;
  const nines = (percent: number) => Math.min(-Math.log10(1 - percent / 100), lastNines);
  const ticks: CurveAxis['ticks'] = [50, 90, 99, 99.9].map((percent) => [nines(percent), `p${percent}`]);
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
        {rows.map(({ name, numbers, verdict, change }) => (
          <tr>
            <td title={name}>
              <SiteLink site={change.site}>{name}</SiteLink>{' '}
              <span class="dim">{shortPlaceOf(change.site)}</span>
            </td>
            {numbers.map((number) => (
              <td>{number}</td>
            ))}
            <td class={change.verdict === 'better' || change.verdict === 'worse' ? change.verdict : 'dim'}>
              {verdict}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
