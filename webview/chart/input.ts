import { currentRange, pan, select, spanMs, step, togglePause, zoom, zoomToSelection } from '../navigation';
import { changeView, hoverAt, post, store } from '../store';
import { canOpen } from '../widgets';
import { margins } from './plot';

/** A press that moves less than this is a click, which picks the longest frame within this distance. */
const clickPx = 4;

/** The share of the chart's width by which one press of a key moves the selection or the chart. */
const keyStep = { select: 0.02, pan: 0.2 };

export const keyHelp =
  'Left and Right step through frames, Page Up and Page Down through hitches. Shift with Left or Right selects a range. Plus and Minus zoom, A and D pan, Space pauses, Enter opens the cause, Escape clears.';

export function listenToPointer(element: HTMLElement): void {
  let press: { x: number; atMs: number; isDrag: boolean } | undefined;
  const widthPx = () => element.clientWidth - margins.left - margins.right;
  const fractionAt = ({ clientX }: MouseEvent) =>
    Math.min(Math.max((clientX - element.getBoundingClientRect().left - margins.left) / widthPx(), 0), 1);
  const msAt = (event: MouseEvent) => currentRange().fromMs + fractionAt(event) * spanMs(currentRange());

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    press = { x: event.clientX, atMs: msAt(event), isDrag: false };
  });
  element.addEventListener('pointermove', (event) => {
    if (press && Math.abs(event.clientX - press.x) >= clickPx) press.isDrag = true;
    if (press?.isDrag) select(press.atMs, msAt(event));
    hoverAt(press?.isDrag ? undefined : fractionAt(event));
  });
  element.addEventListener('pointerup', () => {
    const reachMs = (clickPx * spanMs(currentRange())) / widthPx();
    if (press && !press.isDrag)
      post({ type: 'pick', range: { fromMs: press.atMs - reachMs, toMs: press.atMs + reachMs } });
    press = undefined;
  });
  element.addEventListener('pointercancel', () => (press = undefined));
  element.addEventListener('pointerleave', () => hoverAt(undefined));
  element.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const { deltaX, deltaY, shiftKey } = event;
      if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) pan((deltaX || deltaY) / widthPx());
      else zoom(Math.exp(deltaY / 400), fractionAt(event));
    },
    { passive: false },
  );
}

export function listenToKeys(element: HTMLElement): void {
  let edge: { anchorMs: number; movingMs: number } | undefined;
  const extend = (by: number) => {
    const range = currentRange();
    const anchorMs =
      store.chart?.selected?.startMs ??
      (by < 0 ? Math.min(range.toMs, store.chart?.bounds.toMs ?? 0) : range.fromMs);
    const { selection } = store.request;
    if (!selection) edge = { anchorMs, movingMs: anchorMs };
    else if (!edge || Math.min(edge.anchorMs, edge.movingMs) !== selection.fromMs)
      edge = { anchorMs: selection.fromMs, movingMs: selection.toMs };
    edge.movingMs = Math.min(
      Math.max(edge.movingMs + by * keyStep.select * spanMs(range), range.fromMs),
      range.toMs,
    );
    select(edge.anchorMs, edge.movingMs);
  };
  const zoomBy = (factor: number) => {
    const range = currentRange();
    const at = ((store.chart?.selected?.startMs ?? NaN) - range.fromMs) / spanMs(range);
    zoom(factor, at >= 0 && at <= 1 ? at : 0.5);
  };
  const accept = () => {
    const site = store.chart?.selected?.cause?.site;
    if (store.request.selection) zoomToSelection();
    else if (canOpen(site)) post({ type: 'open', site });
  };
  const actions = new Map<string, (shift: boolean) => void>([
    ['arrowleft', (shift) => (shift ? extend(-1) : step(-1, false))],
    ['arrowright', (shift) => (shift ? extend(1) : step(1, false))],
    ['pageup', () => step(-1, true)],
    ['pagedown', () => step(1, true)],
    ['+', () => zoomBy(0.5)],
    ['=', () => zoomBy(0.5)],
    ['-', () => zoomBy(2)],
    ['a', () => pan(-keyStep.pan)],
    ['d', () => pan(keyStep.pan)],
    ['home', () => pan(-Infinity)],
    ['end', () => pan(Infinity)],
    [' ', togglePause],
    ['enter', accept],
    ['escape', () => changeView({ selection: undefined, frameIndex: undefined })],
  ]);
  element.addEventListener('keydown', (event) => {
    const action = actions.get(event.key.toLowerCase());
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event.shiftKey);
  });
}
