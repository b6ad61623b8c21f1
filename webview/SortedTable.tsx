import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { changeView, store } from './store';

export interface Column<Row> {
  title: string;
  hint: string;
  /** Text sorts from A, and numbers from the greatest. */
  sortBy(row: Row): string | number;
  cell(row: Row): ComponentChildren;
  /** From 0 to 1, for a bar under the cell. */
  heat?(row: Row): number;
}

interface TableProps<Row> {
  /** The table's class, and the key under which its order is remembered. */
  name: string;
  columns: Column<Row>[];
  /** The title of the column by which the table is sorted at first. */
  firstBy: string;
  rows: readonly Row[];
  keyOf(row: Row): string | number;
  onOpen(row: Row): void;
}

/** A row is one stop for the keyboard: its first cell is a button, and the arrow keys move between rows. */
export function SortedTable<Row>({
  name,
  columns,
  firstBy,
  rows,
  keyOf,
  onOpen,
}: TableProps<Row>): JSX.Element {
  const [focused, setFocused] = useState<string | number>();
  const { by, isReversed } = store.request.sorts?.[name] ?? { by: firstBy, isReversed: false };
  const { sortBy } = columns.find(({ title }) => title === by) ?? columns[0];
  const sorted = rows.toSorted((a, b) => (isReversed ? -1 : 1) * compare(sortBy(a), sortBy(b)));
  const isText = rows.length > 0 && typeof sortBy(rows[0]) === 'string';
  const keys = sorted.map(keyOf);
  const tabStop = keys.find((key) => key === focused) ?? keys.at(0);
  const sort = (title: string) =>
    changeView({
      sorts: { ...store.request.sorts, [name]: { by: title, isReversed: title === by && !isReversed } },
    });
  return (
    <table class={`sorted ${name}`}>
      <thead>
        <tr>
          {columns.map(({ title, hint }) => (
            <th aria-sort={title !== by ? undefined : isText === isReversed ? 'descending' : 'ascending'}>
              <button class="text" title={hint} onClick={() => sort(title)}>
                {title}
              </button>
            </th>
          ))}
        </tr>
      </thead>
      <tbody onKeyDown={moveFocus}>
        {sorted.map((row, at) => (
          <tr key={keys[at]} onClick={() => onOpen(row)}>
            <td>
              <button
                class="text"
                tabIndex={keys[at] === tabStop ? 0 : -1}
                onFocus={() => setFocused(keys[at])}
              >
                {columns[0].cell(row)}
              </button>
            </td>
            {columns.slice(1).map(({ cell, heat }) => (
              <td class={heat && 'heat'} style={heat && { '--share': heat(row) }}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function compare(a: string | number, b: string | number): number {
  return typeof a === 'string' ? a.localeCompare(String(b)) : Number(b) - a;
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
