import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ProfileRequest, ShownBar } from '../../src/panel/profileMessages';
import { colorOf, openSite, placeOf } from '../widgets';
import type { CostFormat } from './costFormat';

interface Props {
  bars: ShownBar[];
  request: ProfileRequest;
  format: CostFormat;
  onZoom(path: number[]): void;
}

const help = 'Click or Enter opens the line. Shift+click or + zooms in, and − zooms out.';

/** Callers are above their callees. Each bar is a button, so that it has the theme, focus and a name for free. */
export function FlameGraph({ bars, request, format, onZoom }: Props): JSX.Element {
  const graph = useRef<HTMLDivElement>(null);
  const [focused, setFocused] = useState('');
  const hadFocus = useRef(false);
  const paths: number[][] = [];
  for (const { parent, called } of bars) paths.push([...(paths[parent] ?? []), called.id]);
  const keys = paths.map(String);
  const current = Math.max(keys.indexOf(focused), 0);
  const focus = (at: number) => (graph.current?.children[at] as HTMLElement | undefined)?.focus();

  // A bar that moves in the list, or goes, as samples arrive must not take the keyboard with it.
  hadFocus.current = !!graph.current?.contains(document.activeElement) && document.hasFocus();
  useLayoutEffect(() => {
    if (hadFocus.current && !graph.current?.contains(document.activeElement)) focus(current);
  });

  const onKeyDown = (event: KeyboardEvent) => {
    const zoomOut = () => onZoom(request.zoom.slice(0, -1));
    const zoomIn = () => onZoom(paths[current]);
    const act = {
      '+': zoomIn,
      '=': zoomIn,
      '-': zoomOut,
      Escape: request.zoom.length ? () => onZoom([]) : undefined,
    }[event.key];
    if (!act && !event.key.startsWith('Arrow')) return;
    event.preventDefault();
    event.stopPropagation();
    if (act) act();
    else focus(neighbour(bars, current, event.key));
  };

  return (
    <div
      ref={graph}
      class="flame-graph"
      role="group"
      aria-label={`Flame graph. The arrow keys move. ${help}`}
      style={{ '--depth': (bars.at(-1)?.depth ?? 0) + 1 }}
      onKeyDown={onKeyDown}
    >
      {bars.map(({ called, depth, left, width, cost, isWaiting, isMatch }, at) => {
        const amount = `${format.withUnit(cost)} a frame${isWaiting ? ' waiting' : ''}`;
        const text = [`${called.label} ${amount}`, placeOf(called.site)].filter(Boolean).join(', ');
        const color = isWaiting ? 'wait' : called.library ? 'library' : `color-${colorOf(called.site.url)}`;
        const search = request.search.trim() ? (isMatch ? 'match' : 'faded') : '';
        return (
          <button
            key={keys[at]}
            class={`zone ${color} ${search}`}
            style={{ left: `${100 * left}%`, width: `${100 * width}%`, '--level': depth }}
            title={`${text}\n${help}`}
            tabIndex={at === current ? 0 : -1}
            onFocus={() => setFocused(keys[at])}
            onClick={(event) => (event.shiftKey ? onZoom(paths[at]) : openSite(called.site))}
          >
            {called.label} <span class="time-label">{format.withUnit(cost)}</span>
          </button>
        );
      })}
    </div>
  );
}

/** Bars come row by row, from the left. */
function neighbour(bars: ShownBar[], at: number, key: string): number {
  if (key === 'ArrowUp') return bars[at].parent;
  if (key === 'ArrowDown') return bars.findIndex(({ parent }) => parent === at);
  const next = at + (key === 'ArrowLeft' ? -1 : 1);
  return bars[next]?.depth === bars[at].depth ? next : at;
}
