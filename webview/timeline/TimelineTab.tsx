import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useReducer, useRef, useState } from 'preact/hooks';
import { formatMs } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import type { BoxKind, Lane, TimelineView } from '../../src/panel/timeline/messages';
import { onThemeChange } from '../chart/theme';
import { Icon } from '../icons';
import { whyNoSamples } from '../samples';
import { clockAt } from '../clock';
import { Hint, IconButton, placeOf } from '../widgets';
import { listenToKeys, listenToPointer, timelineHelp } from './input';
import { type Box, rowPx } from './layout';
import { followChart, hasChartMovedOn, toggleLane } from './request';
import { TimelineScreen } from './screen';

/** What a box's length rests on, where that is not plain. */
const kindNotes: Partial<Record<BoxKind, string>> = {
  code: 'sampled',
  library: 'sampled',
  zone: 'zone',
  unsampled: 'as when the thread has no core',
  gpu: 'drawn from the start of its frame',
};

export function TimelineTab({ view, summary }: { view?: TimelineView; summary: Summary }): JSX.Element {
  useEffect(() => void (hasChartMovedOn() && followChart()));
  return view ? <Lanes view={view} summary={summary} /> : <Hint>No frames here.</Hint>;
}

function Lanes({ view, summary }: { view: TimelineView; summary: Summary }): JSX.Element {
  const [, rerender] = useReducer((count: number) => count + 1, 0);
  const [screen] = useState(() => new TimelineScreen(view, () => rerender(undefined)));
  const scroller = useRef<HTMLDivElement>(null);
  screen.show(view);
  useLayoutEffect(
    () => (scroller.current ? attach(screen, scroller.current, () => rerender(undefined)) : undefined),
    [],
  );

  const { layout, hovered, focused } = screen;
  const box = hovered ?? focused;
  const note = noteOf(view, summary);
  return (
    <div class="timeline" style={{ '--names': `${screen.namesPx}px` }}>
      <div
        ref={scroller}
        class="lanes"
        role="application"
        aria-roledescription="timeline"
        aria-label={`Timeline. ${timelineHelp}`}
        tabIndex={0}
      >
        <div class="surface" style={{ height: `${layout.heightPx}px` }}>
          <canvas />
          {layout.lanes.map(({ lane, topPx }) => (
            <LaneName key={lane.id} lane={lane} topPx={topPx} />
          ))}
        </div>
      </div>
      <div class="corner">
        <IconButton
          icon="zoom"
          label="Zoom in"
          hint={`Zoom in. ${timelineHelp}`}
          onClick={() => screen.zoom(0.5)}
        />
        <IconButton icon="zoomOut" label="Zoom out" onClick={() => screen.zoom(2)} />
        <IconButton icon="reset" label="Back to the selected frame" onClick={() => screen.reset()} />
      </div>
      {note && <p class="note dim">{note}</p>}
      {box && <BoxTip box={box} screen={screen} />}
      <div class="unseen" role="status">
        {focused && [layout.rows[focused.row].lane?.name, ...wordsFor(focused)].filter(Boolean).join(', ')}
      </div>
    </div>
  );
}

function attach(screen: TimelineScreen, scroller: HTMLElement, onResize: () => void): () => void {
  screen.scroller = scroller;
  screen.canvas = scroller.querySelector('canvas') ?? undefined;
  listenToPointer(scroller, screen);
  listenToKeys(scroller, screen);
  const observer = new ResizeObserver(() => {
    screen.redraw();
    onResize();
  });
  observer.observe(scroller);
  const unsubscribe = onThemeChange(() => screen.onThemeChange());
  return () => {
    observer.disconnect();
    unsubscribe();
    screen.dispose();
  };
}

/** The name stays in sight while any of its lane is. */
function LaneName({ lane: { id, name, isOpen, rows }, topPx }: { lane: Lane; topPx: number }): JSX.Element {
  return (
    <div class="lane-name" style={{ top: `${topPx}px`, height: `${rows.length * rowPx}px` }} title={name}>
      {isOpen === undefined ? (
        <span>{name}</span>
      ) : (
        <button tabIndex={-1} aria-expanded={isOpen} onClick={() => toggleLane(id)}>
          <Icon name="chevron" />
          <span>{name}</span>
        </button>
      )}
    </div>
  );
}

/** It stands under its box, or above it where there is no room, and never leaves the timeline. */
function BoxTip({ box, screen }: { box: Box; screen: TimelineScreen }): JSX.Element {
  const tip = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [element, room] = [tip.current, screen.scroller];
    if (!element || !room) return;
    const { x, y } = screen.cornerOf(box);
    const top =
      y + 2 + element.offsetHeight <= room.clientHeight ? y + 2 : y - rowPx - 3 - element.offsetHeight;
    element.style.left = `${Math.max(Math.min(x, room.clientWidth - element.offsetWidth - 2), 0)}px`;
    element.style.top = `${Math.max(top, 0)}px`;
  });
  const [name, time, ...details] = wordsFor(box);
  return (
    <div ref={tip} class="box-tip" aria-hidden="true">
      <strong>{time}</strong> {name} <span class="dim">{details.filter(Boolean).join(' · ')}</span>
    </div>
  );
}

function wordsFor({
  row,
  fromMs,
  toMs,
  isCut,
  label: { kind, text, site, ms },
}: Box): (string | undefined)[] {
  const where = row === 0 ? `at ${clockAt(fromMs, 3)}` : site && placeOf(site);
  return [text, `${isCut ? 'Over ' : ''}${formatMs(ms ?? toMs - fromMs)} ms`, where, kindNotes[kind]];
}

function noteOf({ samples }: TimelineView, summary: Summary): string | undefined {
  if (samples === 'summed')
    return 'These old samples are kept only as sums, apart from those of hitches. See the Profile tab.';
  return samples === 'none'
    ? (whyNoSamples(summary) ?? 'These frames have no stack samples yet.')
    : undefined;
}
