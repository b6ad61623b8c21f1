import type { JSX } from 'preact';
import { formatCount, formatMs, plural } from '../../src/frames/format';
import type { FrameBrief, HitchesView, SlowDownView, Summary } from '../../src/panel/messages';
import { CauseIcon } from '../causeMarks';
import { clockAt } from '../clock';
import { selectFrame } from '../navigation';
import { store } from '../store';
import { canOpen, Hint, openSite } from '../widgets';
import { CauseTable } from './CauseTable';
import { FrameDetail } from './FrameDetail';

/** A hitch, or a lasting slow-down, for which a typical hitch stands. */
interface EventRow {
  startMs: number;
  frameMs: number;
  hitch: FrameBrief;
  slowDown?: SlowDownView;
}

export function HitchesTab(props: HitchesView & { summary: Summary }): JSX.Element {
  const { summary, groups, hitches, slowDowns, frame } = props;
  const { figures, budgetMs } = summary;
  const none = (
    <Hint>
      No hitches here. A frame over the {formatMs(budgetMs)} ms budget that stands out from those before it
      would be listed.
    </Hint>
  );
  if (figures.hitches === null) return <Hint>A polled log cannot show hitches.</Hint>;
  if (!frame) return none;
  const rows: EventRow[] = [
    ...hitches.map((hitch) => ({ startMs: hitch.startMs, frameMs: hitch.durationMs, hitch })),
    ...slowDowns.map((it) => ({ startMs: it.fromMs, frameMs: it.meanMs, hitch: it.typical, slowDown: it })),
  ].sort((a, b) => b.startMs - a.startMs);
  const listed = slowDowns.reduce((count, slowDown) => count + slowDown.hitches, hitches.length);
  return (
    <div class={store.request.frameIndex === undefined ? 'split hitch-split' : 'split hitch-split chosen'}>
      <div class="lists">
        {groups.some((group) => group.cause) && (
          <div class="pane">
            <CauseTable groups={groups} />
          </div>
        )}
        <div class="pane">
          {rows.length === 0 ? (
            none
          ) : (
            <h2>
              {listed < figures.hitches
                ? `The worst ${formatCount(listed)} of ${formatCount(figures.hitches)} hitches`
                : 'Hitches'}
            </h2>
          )}
          <EventRows rows={rows} selectedIndex={frame.index} />
        </div>
      </div>
      <FrameDetail summary={summary} frame={frame} />
    </div>
  );
}

function EventRows({ rows, selectedIndex }: { rows: EventRow[]; selectedIndex: number }): JSX.Element {
  const worstMs = Math.max(...rows.map(({ frameMs }) => frameMs));
  return (
    <div class="rows hitches" onKeyDown={moveFocus}>
      {rows.map(({ startMs, frameMs, hitch, slowDown }, i) => (
        <button
          key={hitch.index}
          class="row"
          aria-current={hitch.index === selectedIndex}
          tabIndex={hitch.index === selectedIndex || i === 0 ? 0 : -1}
          title={
            canOpen(hitch.cause?.site) ? 'Click to select it. Double-click to open its cause.' : undefined
          }
          onClick={() => selectFrame(hitch)}
          onDblClick={() => openSite(hitch.cause?.site)}
        >
          <span class="time dim">{clockAt(startMs, 1)}</span>
          <span class="number">{formatMs(frameMs)} ms</span>
          <span class="meter bad" style={{ '--share': frameMs / worstMs }} />
          <CauseIcon kind={hitch.cause?.kind} />
          <span class="text">
            {hitch.cause?.label}{' '}
            {slowDown && <span class="dim">a slow-down of {plural(slowDown.frames, 'frame')}</span>}
          </span>
        </button>
      ))}
    </div>
  );
}

function moveFocus(event: KeyboardEvent): void {
  const row = event.target as HTMLElement;
  const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}
