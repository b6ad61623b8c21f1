import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatClock, formatMs } from '../../src/frames/format';
import type { ChartView, FrameBrief } from '../../src/panel/messages';
import { changeView, store, subscribe, useTopic } from '../store';
import { keyHelp, listenToKeys, listenToPointer } from './input';
import { margins, Plot } from './plot';
import { useCanvas } from './useCanvas';

export function FrameChart(): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const canvas = useCanvas((element, theme, width, height) => {
    const plot = new Plot(element, theme);
    plot.resize(width, height);
    const columns = Math.max(width - margins.left - margins.right, 1);
    if (columns !== store.request.columns) changeView({ columns });

    // Charts that arrive faster than the screen refreshes are drawn once.
    let pending = 0;
    const draw = () => {
      pending = 0;
      if (store.chart) plot.draw(store.chart, store.summary?.peaks ?? [], store.request.selection);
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
    <div class="chart" ref={area} tabIndex={0} role="application" aria-label={`Frame times. ${keyHelp}`}>
      <canvas ref={canvas} />
      <Overlay />
    </div>
  );
}

function Overlay(): JSX.Element | null {
  useTopic('chart');
  const { chart, request } = store;
  if (!chart) return null;
  const { hovered, selected, originMs } = chart;
  return (
    <>
      {hovered && request.hoverAt !== undefined && (
        <Tooltip chart={chart} frame={hovered} at={request.hoverAt} />
      )}
      <span class="unseen" aria-live="polite">
        {selected &&
          `${selected.isHitch ? 'Hitch' : 'Frame'} of ${formatMs(selected.durationMs)} ms at ${formatClock(selected.startMs - originMs, 3)}`}
      </span>
    </>
  );
}

function Tooltip({ chart, frame, at }: { chart: ChartView; frame: FrameBrief; at: number }): JSX.Element {
  const x = margins.left + at * chart.frames.max.length;
  return (
    <div class={at > 0.5 ? 'hover readout flipped' : 'hover readout'} style={{ left: `${x}px` }}>
      <div>
        <strong>{formatMs(frame.durationMs)} ms</strong>
        {frame.isHitch && <span class="bad"> hitch</span>}
        {frame.workMs !== undefined && <span class="dim">, work {formatMs(frame.workMs)} ms</span>}
        {frame.gpuMs !== undefined && <span class="dim">, GPU {formatMs(frame.gpuMs)} ms</span>}
      </div>
      {frame.cause && <div>{frame.cause.label}</div>}
      <div class="dim">{formatClock(frame.startMs - chart.originMs, 3)}</div>
    </div>
  );
}
