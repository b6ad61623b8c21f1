import type { JSX } from 'preact';
import { type Account, parts, partTitles } from '../src/frames/account/parts';
import { formatMs } from '../src/frames/format';

/** A part that is less than this share of each frame gets no row. */
const minShare = 0.01;

function sumOf(account: Account): number {
  return parts.reduce((sum, part) => sum + account[part], 0);
}

/** Some accounts side by side, part by part. Their bars are on one scale. */
export function AccountTable({ columns }: { columns: [title: string, account: Account][] }): JSX.Element {
  const accounts = columns.map(([, account]) => account);
  const shown = parts.filter((part) => accounts.some((account) => account[part] > minShare * sumOf(account)));
  const longestMs = Math.max(...accounts.flatMap((account) => shown.map((part) => account[part])));
  return (
    <table class="account">
      <thead>
        <tr>
          <th>Time in ms</th>
          {columns.map(([title]) => (
            <th>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shown.map((part) => (
          <tr key={part} style={{ '--color': `var(--${part})`, '--bar': `var(--${part})` }}>
            <td class="swatch">{partTitles[part]}</td>
            {accounts.map((account) => (
              <td class="heat" style={{ '--share': account[part] / longestMs }}>
                {account[part] < 0.005 ? '–' : formatMs(account[part])}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
