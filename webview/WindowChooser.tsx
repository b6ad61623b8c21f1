import type { JSX } from 'preact';
import { formatMs, formatNumber } from '../src/frames/format';
import type { ViewRequest } from '../src/panel/messages';
import { showWindow, spanMs } from './navigation';
import { store } from './store';
import { Dropdown } from './widgets';

const windows: [ViewRequest['windowMs'], string][] = [
  [5000, '5 s'],
  [10_000, '10 s'],
  [30_000, '30 s'],
  [60_000, '1 min'],
  [300_000, '5 min'],
  ['run', 'Whole run'],
];

/** Says how much the chart shows, also once it has been zoomed. */
export function WindowChooser(): JSX.Element {
  const { windowMs, pinned, held } = store.request;
  const zoomed = pinned && !held ? [describeSpan(spanMs(pinned))] : [];
  return (
    <Dropdown
      label="Time window"
      options={[...windows.map(([, label]) => label), ...zoomed]}
      index={zoomed.length > 0 ? windows.length : windows.findIndex(([ms]) => ms === windowMs)}
      onPick={(index) => index < windows.length && showWindow(windows[index][0])}
    />
  );
}

function describeSpan(ms: number): string {
  return `${ms < 1000 ? `${formatMs(ms)} ms` : `${formatNumber(Math.round(ms / 100) / 10)} s`}, fixed`;
}
