import type { JSX } from 'preact';
import { maxCounters, maxThreads } from '../../protocol/limits';
import { formatNumber } from '../../src/frames/format';
import { type CounterRow, maxPlottedCounters } from '../../src/panel/messages';
import { changeView, store } from '../store';
import { Checkbox, Hint } from '../widgets';

function setPlotted(id: string, on: boolean): void {
  const others = store.request.plotted.filter(([other]) => other !== id).slice(-maxCounters * maxThreads);
  changeView({ plotted: [...others, [id, on]] });
}

export function CountersTab({ rows }: { rows: CounterRow[] }): JSX.Element {
  if (rows.length === 0) {
    return (
      <Hint>
        Plot a number under the frame times with <code>stats.counter('draw calls').set(n)</code>.
      </Hint>
    );
  }
  const isFull = rows.filter((row) => row.plotted).length >= maxPlottedCounters;
  return (
    <table class="counters">
      <thead>
        <tr>
          <th>Plot</th>
          <th>Latest</th>
          <th>Least</th>
          <th>Most</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ id, label, plotted, latest, min, max }) => (
          <tr key={id}>
            <td>
              <Checkbox checked={plotted} disabled={isFull && !plotted} onToggle={(on) => setPlotted(id, on)}>
                {label}
              </Checkbox>
            </td>
            {[latest, min, max].map((value) => (
              <td>{value === undefined ? '–' : formatNumber(value)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
