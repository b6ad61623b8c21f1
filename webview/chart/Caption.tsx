import type { JSX } from 'preact';
import { formatClock, plural } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import { spanMs, zoomToSelection } from '../navigation';
import { changeView, store } from '../store';
import { IconButton } from '../widgets';

/** The line under the chart: what its colours mean, and which frames the figures cover. */
export function Caption({ summary: { scope, originMs, figures } }: { summary: Summary }): JSX.Element {
  const { selection } = store.request;
  const decimals = spanMs(scope) < 1000 ? 3 : spanMs(scope) < 10_000 ? 1 : 0;
  const [from, to] = [scope.fromMs, scope.toMs].map((ms) =>
    formatClock(Math.max(ms - originMs, 0), decimals),
  );
  const hasWork = store.chart?.work.max.some(Number.isFinite);
  const hasGpu = figures.gpuP50Ms !== undefined;
  return (
    <div class="scope">
      <div class="keys">
        {(hasWork || hasGpu) && <span class="key frames">frame time</span>}
        {hasWork && <span class="key work">work</span>}
        {hasGpu && <span class="key gpu">GPU</span>}
        <span class="key budget">budget</span>
      </div>
      <span data-figure="frames">
        {selection && 'Selection: '}
        {plural(figures.frames, figures.hitches === null ? 'sample' : 'frame')}, {from} to {to}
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
