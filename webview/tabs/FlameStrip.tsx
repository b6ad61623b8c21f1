import type { JSX } from 'preact';
import { formatMs } from '../../src/frames/format';
import type { Flame } from '../../src/panel/messages';
import { colorOf, openSite } from '../widgets';

/** A narrower zone has no room for its name. The caption above the strip has the longest. */
const minNamedShare = 0.12;
const captionedZones = 4;

function longest(zones: Flame['zones']): Flame['zones'] {
  return zones.toSorted((a, b) => b.durationMs - a.durationMs).slice(0, captionedZones);
}

/** All strips share one scale, so that a slow frame looks as long as it was. */
export function FlameStrip({ flames }: { flames: Flame[] }): JSX.Element {
  const scaleMs = Math.max(...flames.map((flame) => flame.durationMs));
  const percent = (ms: number) => `${(100 * Math.min(ms, scaleMs)) / scaleMs}%`;
  return (
    <div class="flames">
      {flames.map(({ label, durationMs, zones }) => (
        <div class="flame">
          <div class="caption">
            <span class="dim">{label}</span>
            {longest(zones).map(({ name, durationMs }) => (
              <span class={`swatch color-${colorOf(name)}`}>
                {name} {formatMs(durationMs)} ms
              </span>
            ))}
          </div>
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
                {durationMs / scaleMs >= minNamedShare ? name : <span class="unseen">{name}</span>}
              </button>
            ))}
          </div>
        </div>
      ))}
    </div>
  );
}
