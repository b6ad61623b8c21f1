import type { JSX } from 'preact';
import { type Account, parts, partTitles } from '../../src/frames/account/parts';
import { formatClock, plural } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import { spanMs, zoomToSelection } from '../navigation';
import { changeView, shownStack, store } from '../store';
import { IconButton } from '../widgets';

/** A part that is less than this share of the frames is too thin to see. */
const minKeyedShare = 0.03;

/** The line under the chart: what its colours mean, and which frames the figures cover. */
export function Caption({ summary }: { summary: Summary }): JSX.Element {
  const { scope, originMs, figures, account, stack } = summary;
  const { selection, isUnstacked } = store.request;
  const decimals = spanMs(scope) < 1000 ? 3 : spanMs(scope) < 10_000 ? 1 : 0;
  const [from, to] = [scope.fromMs, scope.toMs].map((ms) =>
    formatClock(Math.max(ms - originMs, 0), decimals),
  );
  return (
    <div class="scope">
      {stack && (
        <IconButton
          icon={isUnstacked ? 'stack' : 'lines'}
          label={
            isUnstacked
              ? 'Stack the chart by where the time goes'
              : 'Show frame time, work and GPU time as lines'
          }
          onClick={() => changeView({ isUnstacked: !isUnstacked })}
        />
      )}
      <div class="keys">
        {shownStack() && account ? (
          <PartKeys {...account} />
        ) : (
          <LineKeys hasGpu={figures.gpuP50Ms !== undefined} />
        )}
        <span class="key budget">budget</span>
      </div>
      <span data-figure="frames">
        {selection && 'Selection: '}
        {plural(figures.frames, figures.hitches === null ? 'row' : 'frame')}, {from} to {to}
      </span>
      {selection && <IconButton icon="zoom" label="Zoom to the selection" onClick={zoomToSelection} />}
      {selection && (
        <IconButton
          icon="close"
          label="Clear the selection"
          onClick={() => changeView({ selection: undefined })}
        />
      )}
    </div>
  );
}

/** The greatest part comes first, since the last keys are left out where there is no room. */
function PartKeys({ all }: { all: Account }): JSX.Element {
  const sumMs = parts.reduce((sum, part) => sum + all[part], 0);
  const keyed = parts.filter((part) => part !== 'idle' && all[part] > minKeyedShare * sumMs);
  return (
    <>
      {keyed
        .sort((a, b) => all[b] - all[a])
        .map((part) => (
          <span class="swatch" title={partTitles[part]} style={{ '--color': `var(--${part})` }}>
            {part === 'gpu' ? 'GPU' : part}
          </span>
        ))}
    </>
  );
}

function LineKeys({ hasGpu }: { hasGpu: boolean }): JSX.Element {
  const hasWork = store.chart?.work.max.some(Number.isFinite);
  return (
    <>
      {(hasWork || hasGpu) && <span class="key frames">frame time</span>}
      {hasWork && <span class="key work">work</span>}
      {hasGpu && <span class="key gpu">GPU</span>}
    </>
  );
}
