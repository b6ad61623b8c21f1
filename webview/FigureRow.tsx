import type { JSX } from 'preact';
import { formatCount, formatFps, formatMs, plural } from '../src/frames/format';
import type { Summary } from '../src/panel/messages';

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
  const { figures, budgetMs, whyNoGpu } = summary;
  const { frames, displayedFps, gpuP50Ms } = figures;
  const shown = (value: number | null | undefined, format: (value: number) => string) =>
    frames && typeof value === 'number' ? format(value) : '–';
  const ofFrames = (hint: string) => (figures.hitches === null ? 'A polled log cannot give this.' : hint);
  return (
    <section class="figures" aria-label="Figures">
      <Figure
        id="average"
        label="Average"
        value={shown(figures.averageFps, formatFps)}
        unit="FPS"
        hint="The number of frames divided by the sum of their times. Gaps do not count."
      />
      {displayedFps !== undefined && (
        <Figure
          id="shown"
          label="Shown"
          value={formatFps(displayedFps)}
          unit="FPS"
          hint="Frames that reached the screen, generated ones too."
        />
      )}
      <Figure
        id="low"
        label="1% low"
        value={shown(figures.low1PercentFps, formatFps)}
        unit="FPS"
        hint={ofFrames(
          `1000 divided by the mean time of the slowest 1% of frames, here ${plural(Math.ceil(frames / 100), 'frame')}. The 0.1% low is ${shown(figures.low01PercentFps, formatFps)} FPS.`,
        )}
      />
      <Figure
        id="p99"
        label="p99"
        value={shown(figures.p99Ms, formatMs)}
        unit="ms"
        hint={ofFrames(
          `99% of frames took this long or less, by nearest rank. p50 is ${shown(figures.p50Ms, formatMs)} ms and p95 is ${shown(figures.p95Ms, formatMs)} ms.`,
        )}
      />
      <Figure
        id="worst"
        label="Worst"
        value={shown(figures.maxMs, formatMs)}
        unit="ms"
        hint={ofFrames('The longest frame, from its start to the start of the next.')}
      />
      {gpuP50Ms !== undefined ? (
        <Figure
          id="gpu"
          label="GPU p50"
          value={formatMs(gpuP50Ms)}
          unit="ms"
          hint="The median GPU time of a frame."
        />
      ) : (
        whyNoGpu && <Figure id="gpu" label="GPU" value="" unit="not timed" hint={whyNoGpu} />
      )}
      <Figure
        id="hitches"
        label="Hitches"
        value={shown(figures.hitches, formatCount)}
        isBad={!!figures.hitches}
        hint={ofFrames(
          `Frames longer than both the ${formatMs(budgetMs)} ms budget and 1.5 times the median of the 120 frames before them.`,
        )}
      />
    </section>
  );
}
