import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatMs, signed } from '../../src/frames/format';
import type { ProfileCosts, ProfiledFunction } from '../../src/panelData/messages';
import { canOpen, Hint, openSite, placeOf } from '../widgets';

type Column = 'label' | 'selfMs' | 'totalMs';

const orders: Record<Column, (a: ProfiledFunction, b: ProfiledFunction) => number> = {
  label: (a, b) => a.label.localeCompare(b.label),
  selfMs: (a, b) => b.selfMs - a.selfMs,
  totalMs: (a, b) => b.totalMs - a.totalMs,
};

const columns: [Column, string, string][] = [
  ['label', 'Function, ms a frame', 'Sort by name'],
  ['selfMs', 'Self', 'In the function itself'],
  ['totalMs', 'Total', 'With all that it calls'],
];

export function FunctionTable({ costs, isExtra }: { costs: ProfileCosts; isExtra: boolean }): JSX.Element {
  const [sort, setSort] = useState<{ by: Column; way: 1 | -1 }>({ by: 'selfMs', way: 1 });
  const [focused, setFocused] = useState<number>();
  const rows = costs.functions
    .filter(({ isListed }) => isListed)
    .sort((a, b) => sort.way * orders[sort.by](a, b));
  const tabStop = rows.some(({ id }) => id === focused) ? focused : rows.at(0)?.id;
  const format = (ms: number) => (isExtra ? signed(ms, formatMs) : formatMs(ms));
  const mostMs = Math.max(...rows.map(({ selfMs }) => selfMs), 1e-9);
  const direction = (sort.by === 'label') === sort.way > 0 ? 'ascending' : 'descending';
  return (
    <div class="pane functions">
      <table>
        <thead>
          <tr>
            {columns.map(([by, title, hint]) => (
              <th aria-sort={sort.by === by ? direction : undefined}>
                <button
                  title={hint}
                  onClick={() => setSort({ by, way: sort.by === by && sort.way > 0 ? -1 : 1 })}
                >
                  {title}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={moveFocus}>
          {rows.map(({ id, label, site, library, selfMs, totalMs }) => (
            <tr key={id} class={library ? 'library' : undefined} onClick={() => openSite(site)}>
              <td>
                <button
                  class="text"
                  title={site.url}
                  tabIndex={id === tabStop ? 0 : -1}
                  onFocus={() => setFocused(id)}
                >
                  <span class={canOpen(site) && !library ? 'link' : undefined}>{label}</span>{' '}
                  <span class="dim">{placeOf(site)}</span>
                </button>
              </td>
              <td class="heat" style={{ '--share': Math.max(selfMs, 0) / mostMs }}>
                {format(selfMs)}
              </td>
              <td>{format(totalMs)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <Hint>No function matches.</Hint>}
    </div>
  );
}

function moveFocus(event: KeyboardEvent): void {
  const row = (event.target as HTMLElement).closest('tr');
  const body = row?.parentElement;
  const next = {
    ArrowUp: row?.previousElementSibling,
    ArrowDown: row?.nextElementSibling,
    Home: body?.firstElementChild,
    End: body?.lastElementChild,
  }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector('button')?.focus();
}
