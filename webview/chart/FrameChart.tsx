import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { formatMs } from '../../src/frames/format';
import type { FrameBrief } from '../../src/panel/messages';
import { clockAt } from '../clock';
import { changeView, shownStack, store, subscribe, useTopic } from '../store';
import { keyHelp, listenToKeys, listenToPointer } from './input';
import { margins, Plot } from './plot';
import { useCanvas } from './useCanvas';

const readoutGapPx = 12;

/** Counters are plotted unasked only in a panel this tall, where the frames keep their room. */
const heightsForLanesPx = [560, 720, 800];

export function FrameChart(): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const canvas = useCanvas((element, theme, width, height) => {
    const plot = new Plot(element, theme);
    plot.resize(width, height);
    const columns = Math.max(width - margins.left - margins.right, 1);
    const spareLanes = heightsForLanesPx.filter((px) => innerHeight >= px).length;
    if (columns !== store.request.columns || spareLanes !== store.request.spareLanes)
      changeView({ columns, spareLanes });

    // Charts that arrive faster than the screen refreshes are drawn once.
    let pending = 0;
    const draw = () => {
      pending = 0;
      const { chart, summary, request } = store;
      if (chart && summary) plot.draw(chart, { ...summary, stack: shownStack() }, request.selection);
    };
    const redraw = () => (pending ||= requestAnimationFrame(draw));
    const subscriptions = [subscribe('chart', redraw), subscribe('page', redraw)];
    draw();
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      cancelAnimationFrame(pending);
      plot.destroy();
    };
  }, []);
  useEffect(() => {
    if (!area.current) return;
    listenToPointer(area.current);
    listenToKeys(area.current);
  }, []);

  return (
    <div
      class="chart"
      ref={area}
      style={{ '--lanes': store.chart?.counters.length ?? 0 }}
      tabIndex={0}
      role="application"
      aria-label={`Frame times. ${keyHelp}`}
    >
      <canvas ref={canvas} />
      <Overlay />
    </div>
  );
}

function Overlay(): JSX.Element | null {
  useTopic('chart');
  const { chart, request } = store;
  if (!chart) return null;
  const { hovered, selected } = chart;
  return (
    <>
      {hovered && request.hoverAt !== undefined && (
        <Readout frame={hovered} x={margins.left + request.hoverAt * chart.frames.max.length} />
      )}
      <span class="unseen" aria-live="polite">
        {selected &&
          `${selected.isHitch ? 'Hitch' : 'Frame'} of ${formatMs(selected.durationMs)} ms at ${clockAt(selected.startMs, 3)}`}
      </span>
    </>
  );
}

/** Stands beside the pointer, on the side that has room, and always within the chart. */
function Readout({ frame, x }: { frame: FrameBrief; x: number }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = box.current;
    if (!element?.parentElement) return;
    const lastLeft = element.parentElement.clientWidth - element.offsetWidth;
    const left = x + readoutGapPx <= lastLeft ? x + readoutGapPx : x - readoutGapPx - element.offsetWidth;
    element.style.left = `${Math.max(left, 0)}px`;
  });
  return (
    <div class="hover readout" ref={box}>
      <div>
        <strong>{formatMs(frame.durationMs)} ms</strong>
        {frame.isHitch && <span class="bad"> hitch</span>}
        {frame.workMs !== undefined && <span class="dim">, work {formatMs(frame.workMs)} ms</span>}
        {frame.gpuMs !== undefined && <span class="dim">, GPU {formatMs(frame.gpuMs)} ms</span>}
      </div>
      {frame.cause && <div>{frame.cause.label}</div>}
      <div class="dim">{clockAt(frame.startMs, 3)}</div>
    </div>
  );
}
