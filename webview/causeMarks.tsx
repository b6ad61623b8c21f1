import type { JSX } from 'preact';
import type { Cause } from '../src/frames/account/causes';
import type { ThemeColor } from './chart/theme';

/** How a kind of cause looks, on the chart and in the lists: a shape as well as a colour. */
export interface CauseMark {
  title: string;
  /** An outline around (0, 0), 8 across. */
  path: string;
  color: ThemeColor;
  isHollow?: boolean;
}

const triangle = 'M-4-3.5h8L0 3.5z';
const circle = 'M0-3.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7z';
const code: CauseMark = { title: "The game's code", path: triangle, color: 'hitch' };
const graphics: CauseMark = { title: 'Graphics', path: 'M0-4.5 4.5 0 0 4.5-4.5 0z', color: 'gpu' };
const outside: CauseMark = { title: 'Outside the game', path: circle, color: 'dim', isHollow: true };

const marks: Record<Cause['kind'] | 'unknown', CauseMark> = {
  function: code,
  zone: code,
  code,
  wait: { title: 'Waiting', path: triangle, color: 'wait' },
  browser: { title: 'Browser', path: 'M-3-3h6v6h-6z', color: 'browser' },
  gc: { title: 'Garbage collection', path: circle, color: 'garbage' },
  gpu: graphics,
  shader: graphics,
  upload: graphics,
  layout: { title: 'Layout', path: 'M-3-3h6v6h-6z', color: 'browser' },
  idle: outside,
  system: outside,
  unknown: { title: 'Cause unknown', path: triangle, color: 'hitch', isHollow: true },
};

export function markOf(kind: Cause['kind'] | undefined): CauseMark {
  return marks[kind ?? 'unknown'];
}

export function CauseIcon({ kind }: { kind?: Cause['kind'] }): JSX.Element {
  const { title, path, color, isHollow } = markOf(kind);
  return (
    <svg class="cause-icon" viewBox="-6 -6 12 12" role="img" style={{ color: `var(--${color})` }}>
      <title>{title}</title>
      <path d={path} fill={isHollow ? 'none' : 'currentColor'} />
    </svg>
  );
}
