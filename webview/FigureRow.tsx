import type { JSX } from 'preact';
import { formatClock, formatCount, formatFps, formatMs, plural } from '../src/frames/format';
import type { Summary } from '../src/panelData/messages';
import { spanMs, zoomToSelection } from './navigation';
import { changeView, store } from './store';
import { IconButton } from './widgets';

function Figure(props: {
  id: string;
  label: string;
  value: string;
  unit?: string;
  hint: string;
  isBad?: boolean;
}): JSX.Element {
  const { id, label, value, unit, hint, isBad } = props;
  return (
    <div class="figure" data-figure={id} tabIndex={0} aria-describedby={`hint-${id}`}>
      <span class="label">{label}</span>
      <span class={isBad ? 'value bad' : 'value'}>
        {value}
        {unit && <small> {unit}</small>}
      </span>
      <span class="hover" role="tooltip" id={`hint-${id}`}>
        {hint}
      </span>
    </div>
  );
}

export function FigureRow({ summary }: { summary: Summary }): JSX.Element {
  const { figures, budgetMs } = summary;
  const shown = (text: string) => (figures.frames ? text : '–');
  return (
    <section class="figures" aria-label="Figures">
      <Figure
        id="average"
        label="Average"
        value={shown(formatFps(figures.averageFps))}
        unit="FPS"
        hint="The number of frames divided by the sum of their times. Gaps do not count."
      />
      <Figure
        id="low"
        label="1% low"
        value={shown(formatFps(figures.low1PercentFps))}
        unit="FPS"
        hint={`1000 divided by the mean time of the slowest 1% of frames, here ${plural(Math.ceil(figures.frames / 100), 'frame')}. The 0.1% low is ${formatFps(figures.low01PercentFps)} FPS.`}
      />
      <Figure
        id="p99"
        label="p99"
        value={shown(formatMs(figures.p99Ms))}
        unit="ms"
        hint={`99% of frames took this long or less, by nearest rank. p50 is ${formatMs(figures.p50Ms)} ms and p95 is ${formatMs(figures.p95Ms)} ms.`}
      />
      <Figure
        id="worst"
        label="Worst"
        value={shown(formatMs(figures.maxMs))}
        unit="ms"
        hint="The longest frame, from its start to the start of the next."
      />
      <Figure
        id="hitches"
        label="Hitches"
        value={shown(formatCount(figures.hitches))}
        isBad={figures.hitches > 0}
        hint={`Frames longer than both the ${formatMs(budgetMs)} ms budget and 1.5 times the median of the 120 frames before them.`}
      />
      <Scope summary={summary} />
    </section>
  );
}

function Scope({ summary: { scope, originMs, figures } }: { summary: Summary }): JSX.Element {
  const { selection } = store.request;
  const decimals = spanMs(scope) < 1000 ? 3 : spanMs(scope) < 10_000 ? 1 : 0;
  const [from, to] = [scope.fromMs, scope.toMs].map((ms) => formatClock(ms - originMs, decimals));
  return (
    <div class="scope">
      {store.chart?.work.max.some(Number.isFinite) && (
        <>
          <span class="key frames">frame time</span>
          <span class="key work">work</span>
        </>
      )}
      <span data-figure="frames">
        {selection && 'Selection: '}
        {plural(figures.frames, 'frame')}, {from} to {to}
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
