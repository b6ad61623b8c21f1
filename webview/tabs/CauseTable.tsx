import type { JSX } from 'preact';
import { formatCount, formatMs } from '../../src/frames/format';
import type { CauseRow } from '../../src/panel/messages';
import { CauseIcon } from '../causeMarks';
import { selectFrame } from '../navigation';
import { type Column, SortedTable } from '../SortedTable';
import { Named, openSite } from '../widgets';

/** A click selects a cause's worst hitch, and opens its line. */
export function CauseTable({ groups }: { groups: CauseRow[] }): JSX.Element {
  const columns: Column<CauseRow>[] = [
    {
      title: 'Cause',
      hint: 'Sort by name',
      sortBy: ({ label }) => label,
      cell: ({ label, cause }) => (
        <>
          <CauseIcon kind={cause?.kind} /> <Named label={label} site={cause?.site} />
        </>
      ),
    },
    {
      title: 'Hitches',
      hint: 'How many it caused',
      sortBy: (group) => group.hitches,
      cell: (group) => formatCount(group.hitches),
    },
    {
      title: 'Lost ms',
      hint: 'How much longer than usual those frames took, in all',
      sortBy: ({ lostMs }) => lostMs,
      cell: ({ lostMs }) => formatMs(lostMs),
      heat: ({ lostMs }) => lostMs / groups[0].lostMs,
    },
    {
      title: 'Worst',
      hint: 'Its longest frame, in ms',
      sortBy: ({ worstMs }) => worstMs,
      cell: ({ worstMs }) => formatMs(worstMs),
    },
  ];
  const open = ({ worst, cause }: CauseRow) => {
    if (worst) selectFrame(worst);
    openSite(cause?.site);
  };
  return (
    <SortedTable
      name="causes"
      columns={columns}
      firstBy="Lost ms"
      rows={groups}
      keyOf={({ key }) => key}
      onOpen={open}
    />
  );
}
