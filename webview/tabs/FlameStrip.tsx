import type { JSX } from 'preact';
import { formatMs } from '../../src/frames/format';
import type { Flame } from '../../src/panelData/messages';
import { colorOf, openSite } from '../widgets';

/** All strips share one scale, so that a slow frame looks as long as it was. */
export function FlameStrip({ flames }: { flames: Flame[] }): JSX.Element {
  const scaleMs = Math.max(...flames.map((flame) => flame.durationMs));
  const percent = (ms: number) => `${(100 * Math.min(ms, scaleMs)) / scaleMs}%`;
  return (
    <div class="flames">
      {flames.map(({ label, durationMs, zones }) => (
        <div class="flame">
          <span class="label dim">{label}</span>
          <div class="strip" style={{ '--depth': 1 + Math.max(...zones.map((zone) => zone.depth)) }}>
            <div class="extent" style={{ width: percent(durationMs) }} />
            {zones.map(({ name, offsetMs, durationMs, depth, site }) => (
              <button
                class={`zone color-${colorOf(name)}`}
                style={{ left: percent(offsetMs), width: percent(durationMs), '--level': depth }}
                title={`${name}: ${formatMs(durationMs)} ms`}
                tabIndex={-1}
                onClick={() => openSite(site)}
              >
                {name} {formatMs(durationMs)} ms
              </button>
            ))}
          </div>
        </div>
      ))}
    </div>
  );
}
