import { spanMs, step } from '../navigation';
import { post } from '../store';
import { canOpen, openSite } from '../widgets';
import { type Box, middleOf } from './layout';
import { toggleLane } from './request';
import type { TimelineScreen } from './screen';

/** A press that moves less than this is a click. */
const clickPx = 4;

/** Of the timeline's width, for each press of a key. */
const panShare = 0.2;

export const timelineHelp =
  'Drag, or press A and D, to pan. Ctrl with the wheel, or Plus and Minus, zooms. The arrow keys move between boxes, Enter opens the line or selects the frame, Space opens or closes a lane, and Page Up and Page Down step through hitches.';

/** A frame is selected, and anything else opens its line. */
function open(box: Box | undefined): void {
  if (box?.row === 0) post({ type: 'pick', range: { fromMs: middleOf(box), toMs: middleOf(box) + 0.001 } });
  else openSite(box?.label.site);
}

export function listenToPointer(element: HTMLElement, screen: TimelineScreen): void {
  let press: { x: number; y: number; isDrag: boolean } | undefined;
  const pointOf = ({ clientX, clientY }: MouseEvent) => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  element.addEventListener('pointerdown', (event) => {
    const point = pointOf(event);
    if (event.button !== 0 || point.x < screen.namesPx || point.x > element.clientWidth) return;
    element.setPointerCapture(event.pointerId);
    press = { ...point, isDrag: false };
  });
  element.addEventListener('pointermove', (event) => {
    const { x, y } = pointOf(event);
    if (!press) {
      screen.hover(screen.boxAt(x, y));
      element.style.cursor =
        screen.hovered?.row === 0 || canOpen(screen.hovered?.label.site) ? 'pointer' : '';
    } else if (press.isDrag || Math.hypot(x - press.x, y - press.y) >= clickPx) {
      if (x !== press.x) screen.pan((press.x - x) * screen.msPerPx);
      element.scrollTop += press.y - y;
      element.style.cursor = 'grabbing';
      press = { x, y, isDrag: true };
    }
  });
  element.addEventListener('pointerup', () => {
    if (press && !press.isDrag) open(screen.boxAt(press.x, press.y));
    press = undefined;
    element.style.cursor = '';
  });
  element.addEventListener('pointercancel', () => (press = undefined));
  element.addEventListener('pointerleave', () => screen.hover(undefined));
  element.addEventListener('scroll', () => {
    screen.hover(undefined);
    screen.redraw();
  });
  element.addEventListener(
    'wheel',
    (event) => {
      const { deltaX, deltaY, shiftKey, ctrlKey, metaKey } = event;
      const canScroll = element.scrollHeight > element.clientHeight;
      if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) screen.pan((deltaX || deltaY) * screen.msPerPx);
      else if (ctrlKey || metaKey || !canScroll)
        screen.zoom(Math.exp(deltaY / 300), screen.msAt(pointOf(event).x));
      else return;
      event.preventDefault();
    },
    { passive: false },
  );
}

export function listenToKeys(element: HTMLElement, screen: TimelineScreen): void {
  /** The first press of an arrow key lands on the frame in the middle. */
  const move = (next: (box: Box) => Box | undefined) => () => {
    const { focused, finder, range } = screen;
    screen.focus(focused ? (next(focused) ?? focused) : finder.nearest(0, middleOf(range)));
  };
  const toggle = () => {
    const lane = screen.focused && screen.layout.rows[screen.focused.row].lane;
    if (lane?.isOpen !== undefined) toggleLane(lane.id);
  };
  const actions: Partial<Record<string, () => void>> = {
    arrowleft: move((box) => screen.finder.beside(box, -1)),
    arrowright: move((box) => screen.finder.beside(box, 1)),
    arrowup: move((box) => screen.finder.across(box, -1)),
    arrowdown: move((box) => screen.finder.across(box, 1)),
    pageup: () => step(-1, true),
    pagedown: () => step(1, true),
    '+': () => screen.zoom(0.5),
    '=': () => screen.zoom(0.5),
    '-': () => screen.zoom(2),
    a: () => screen.pan(-panShare * spanMs(screen.range)),
    d: () => screen.pan(panShare * spanMs(screen.range)),
    ' ': toggle,
    enter: () => open(screen.focused),
    escape: () => screen.focus(undefined),
  };
  element.addEventListener('keydown', (event) => {
    const action = actions[event.key.toLowerCase()];
    if (!action || event.target !== element || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  element.addEventListener('blur', () => screen.focus(undefined));
}
