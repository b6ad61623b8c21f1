import type { JSX } from 'preact';
import type { CauseGroup } from '../../src/frames/account/causeGroups';
import { formatClock, formatCount, formatMs } from '../../src/frames/format';
import type { FrameBrief, FrameView, Summary } from '../../src/panel/messages';
import { CauseIcon } from '../causeMarks';
import { selectFrame } from '../navigation';
import { store } from '../store';
import { canOpen, Hint, openSite } from '../widgets';
import { CauseTable } from './CauseTable';
import { FrameDetail } from './FrameDetail';

interface Props {
  summary: Summary;
  groups: CauseGroup[];
  hitches: FrameBrief[];
  frame?: FrameView;
}

export function HitchesTab({ summary, groups, hitches, frame }: Props): JSX.Element {
  const { figures, budgetMs, originMs } = summary;
  const none = (
    <Hint>
      No hitches here. A frame over the {formatMs(budgetMs)} ms budget that stands out from those before it
      would be listed.
    </Hint>
  );
  if (figures.hitches === null) return <Hint>A sampled log cannot show hitches.</Hint>;
  if (!frame) return none;
  const worstMs = Math.max(...hitches.map((hitch) => hitch.durationMs));
  return (
    <div class={store.request.frameIndex === undefined ? 'split hitch-split' : 'split hitch-split chosen'}>
      <div class="lists">
        {groups.some((group) => group.cause) && (
          <div class="pane">
            <CauseTable groups={groups} hitches={hitches} />
          </div>
        )}
        <div class="pane">
          {hitches.length === 0 && none}
          {hitches.length > 0 && (
            <h2>
              {hitches.length < figures.hitches
                ? `The worst ${hitches.length} of ${formatCount(figures.hitches)} hitches`
                : 'Hitches'}
            </h2>
          )}
          <div class="rows hitches" onKeyDown={moveFocus}>
            {hitches.map((hitch, i) => (
              <button
                key={hitch.index}
                class="row"
                aria-current={hitch.index === frame.index}
                tabIndex={hitch.index === frame.index || i === 0 ? 0 : -1}
                title={
                  canOpen(hitch.cause?.site)
                    ? 'Click to select it. Double-click to open its cause.'
                    : undefined
                }
                onClick={() => selectFrame(hitch)}
                onDblClick={() => openSite(hitch.cause?.site)}
              >
                <span class="time dim">{formatClock(hitch.startMs - originMs, 1)}</span>
                <span class="number">{formatMs(hitch.durationMs)} ms</span>
                <span class="meter bad" style={{ '--share': hitch.durationMs / worstMs }} />
                <CauseIcon kind={hitch.cause?.kind} />
                <span class="text">{hitch.cause?.label}</span>
              </button>
            ))}
          </div>
        </div>
      </div>
      <FrameDetail summary={summary} frame={frame} />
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
