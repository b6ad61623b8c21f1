import type { JSX } from 'preact';
import { formatMs, signed } from '../../src/frames/format';
import type { ProfileCosts, ProfiledFunction } from '../../src/panel/messages';
import { type Column, SortedTable } from '../SortedTable';
import { Hint, Named, openSite } from '../widgets';

export function FunctionTable({ costs, isExtra }: { costs: ProfileCosts; isExtra: boolean }): JSX.Element {
  const rows = costs.functions.filter(({ isListed }) => isListed);
  const format = (ms: number) => (isExtra ? signed(ms, formatMs) : formatMs(ms));
  const mostMs = Math.max(...rows.map(({ selfMs }) => selfMs), 1e-9);
  const columns: Column<ProfiledFunction>[] = [
    {
      title: 'Function, ms a frame',
      hint: 'Sort by name',
      sortBy: ({ label }) => label,
      cell: ({ label, site, library }) => <Named label={label} site={site} isPlain={library} />,
    },
    {
      title: 'Self',
      hint: 'In the function itself',
      sortBy: ({ selfMs }) => selfMs,
      cell: ({ selfMs }) => format(selfMs),
      heat: ({ selfMs }) => Math.max(selfMs, 0) / mostMs,
    },
    {
      title: 'Total',
      hint: 'With all that it calls',
      sortBy: ({ totalMs }) => totalMs,
      cell: ({ totalMs }) => format(totalMs),
    },
  ];
  return (
    <div class="pane">
      <SortedTable
        name="functions"
        columns={columns}
        firstBy="Self"
        rows={rows}
        keyOf={({ id }) => id}
        onOpen={({ site }) => openSite(site)}
      />
      {rows.length === 0 && <Hint>No function matches.</Hint>}
    </div>
  );
}
