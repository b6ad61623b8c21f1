import type { JSX } from 'preact';

/** Outlines on a 16 by 16 grid. */
const paths = {
  pause: 'M5.5 3v10M10.5 3v10',
  play: 'M4.5 2.5v11l8.5-5.5z',
  reset: 'M2.5 2v3.5H6M2.7 5.5A5.5 5.5 0 1 1 2.5 9',
  record: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5z',
  stop: 'M4 4h8v8H4z',
  save: 'M2.5 2.5h9l2 2v9h-11zM5.5 2.5v3h4v-3M4.5 13.5v-5h7v5',
  export: 'M8 10V2M5 5l3-3 3 3M2.5 9v4.5h11V9',
  compare: 'M2 5.5h11M10.5 3 13 5.5 10.5 8M14 10.5H3M5.5 8 3 10.5 5.5 13',
  stack: 'M2.5 13.5v-6l4-3 3 2 4-3v10zM2.5 10.5l4-1.5 3 1.5 4-2',
  lines: 'M2 7l4-3.5 3 2.5 5-3M2 13l4-2.5 3 1.5 5-2.5',
  chevron: 'M4 6l4 4 4-4',
  warning: 'M8 2l6.5 11.5h-13zM8 6v4M8 11v1',
  info: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 7v4.5M8 4.5v1',
  check: 'M2.5 8.5l3.5 3.5 7.5-8',
  close: 'M4 4l8 8M12 4l-8 8',
  zoomOut: 'M6.5 2a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM10 10l4 4M4.5 6.5h4',
  timeline: 'M2 3.5h12M2 6.5h5M9 6.5h5M2 9.5h3M9 9.5h3M9 12.5h2',
  zoom: 'M6.5 2a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM10 10l4 4M4.5 6.5h4M6.5 4.5v4',
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" data-icon={name} viewBox="0 0 16 16" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
