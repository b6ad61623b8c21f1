import type { JSX } from 'preact';
import type { ZoneRow } from '../../src/frames/analysis/zones';
import { formatCount, formatMs, onThread } from '../../src/frames/format';
import { Hint, SiteLink } from '../widgets';

export function ZonesTab({ rows }: { rows: ZoneRow[] }): JSX.Element {
  if (rows.length === 0) {
    return (
      <Hint>
        Time a part of the frame with <code>stats.zone('physics').measure(fn)</code>, or its{' '}
        <code>begin()</code> and <code>end()</code>.
      </Hint>
    );
  }
  return (
    <div class="pane">
      <table class="zones">
        <thead>
          <tr>
            <th>Zone, ms per frame</th>
            <th title="Over the frames in which the zone ran">Mean</th>
            <th title="To within 1%">p99</th>
            <th>Worst</th>
            <th title="Frames in which the zone ran">Frames</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ name, thread, site, meanMs, p99Ms, worstMs, frames }) => (
            <tr key={onThread(name, thread)}>
              <td>
                <SiteLink site={site}>{onThread(name, thread)}</SiteLink>
              </td>
              <td>{formatMs(meanMs)}</td>
              <td>{formatMs(p99Ms)}</td>
              <td>{formatMs(worstMs)}</td>
              <td class="dim">{formatCount(frames)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
