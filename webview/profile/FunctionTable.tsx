import type { JSX } from 'preact';
import { formatNumber } from '../../src/frames/format';
import type { ProfileCosts, ProfileTableRow } from '../../src/panel/profileMessages';
import { type Column, SortedTable } from '../SortedTable';
import { Hint, Named, openSite, placeOf } from '../widgets';
import type { CostFormat } from './costFormat';

export function FunctionTable({ costs, format }: { costs: ProfileCosts; format: CostFormat }): JSX.Element {
  const { rows, hasCallers } = costs;
  const most = Math.max(...rows.map(({ self, isWaiting }) => (isWaiting ? 0 : self)), 1e-9);
  const name: Column<ProfileTableRow> = {
    title: format.heading,
    hint: 'Sort by name',
    sortBy: ({ label }) => label,
    cell: ({ label, site, library, isWaiting }) => (
      <span class={isWaiting ? 'wait' : undefined}>
        <Named label={label} site={placeOf(site) === label ? undefined : site} isPlain={library} />
      </span>
    ),
  };
  const self: Column<ProfileTableRow> = {
    title: 'Self',
    hint: 'In the function itself',
    sortBy: (row) => row.self,
    cell: (row) => <span class={row.isWaiting ? 'wait dim' : undefined}>{format.inTable(row.self)}</span>,
    heat: (row) => (row.isWaiting ? 0 : Math.max(row.self, 0) / most),
  };
  const total: Column<ProfileTableRow> = {
    title: 'Total',
    hint: 'With all that it calls, but without waiting',
    sortBy: (row) => row.total,
    cell: (row) => (row.isWaiting ? '' : format.inTable(row.total)),
  };
  const calls: Column<ProfileTableRow> = {
    title: 'Calls',
    hint: 'Calls a frame',
    sortBy: (row) => row.calls ?? 0,
    cell: (row) => (row.calls === undefined ? '' : formatNumber(Number(row.calls.toFixed(2)))),
  };
  const hasCalls = rows.some((row) => row.calls !== undefined);
  return (
    <div class="pane">
      <SortedTable
        name="functions"
        columns={[name, self, ...(hasCallers ? [total] : []), ...(hasCalls ? [calls] : [])]}
        firstBy="Self"
        rows={rows}
        keyOf={({ id, isWaiting, site }) => (isWaiting ? `${id} ${site.line}` : id)}
        onOpen={({ site }) => openSite(site)}
      />
      {rows.length === 0 && <Hint>No function matches.</Hint>}
    </div>
  );
}
