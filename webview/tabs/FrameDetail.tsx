import type { JSX } from 'preact';
import { functionName, type Suspect } from '../../src/frames/analysis/suspects';
import { formatClock, formatMs, plural } from '../../src/frames/format';
import type { FrameView, Summary } from '../../src/panelData/messages';
import { placeOf, SiteLink } from '../widgets';
import { FlameStrip } from './FlameStrip';

const shownCallers = 4;

export function FrameHeading({ summary, frame }: { summary: Summary; frame: FrameView }): JSX.Element {
  return (
    <h2 class="frame-heading">
      <strong>
        {formatMs(frame.durationMs)} ms {frame.isHitch ? 'hitch' : 'frame'}
      </strong>{' '}
      at {formatClock(frame.startMs - summary.originMs, 3)}, usually {formatMs(frame.usualMs)} ms
      {frame.workMs !== undefined && `, work ${formatMs(frame.workMs)} ms`}
    </h2>
  );
}

export function FrameDetail({ summary, frame }: { summary: Summary; frame: FrameView }): JSX.Element {
  return (
    <div class="pane frame" tabIndex={0}>
      <FrameHeading summary={summary} frame={frame} />
      {frame.gcMs > 0 && <p class="gc">Garbage collection took {formatMs(frame.gcMs)} ms of it.</p>}
      {frame.suspects.length > 0 ? (
        <ol class="suspects">
          {frame.suspects.map((suspect) => (
            <SuspectRow suspect={suspect} />
          ))}
        </ol>
      ) : (
        frame.isHitch && <p class="dim">{whyNoSuspects(summary, frame)}</p>
      )}
      <FlameStrip flames={frame.flames} />
    </div>
  );
}

function whyNoSuspects({ live }: Summary, { samples }: FrameView): string {
  if (samples > 0) return `Only ${plural(samples, 'sample')} fell in this frame: too few to name a function.`;
  if (!live) return 'This file has no stack samples for this frame.';
  if (!live.canSample) return 'This game sends no stack samples. Zones can show where its time went.';
  return live.sampling
    ? 'No stack sample fell in this frame.'
    : 'Turn on “Find causes” to sample the next hitch.';
}

const kindNotes = {
  blocked: 'Held by native code or the collector, on or just before this line.',
  entry: 'The browser names only the function that it called, not those inside it.',
};

function SuspectRow({ suspect }: { suspect: Suspect }): JSX.Element {
  const { site, share, inside, callers, library, kind } = suspect;
  return (
    <li class={library ? 'library' : undefined}>
      <span class="number">{Math.round(100 * share)}%</span>
      <span class="meter" style={{ '--share': share }} />
      <div class="text">
        <div>
          <SiteLink site={site}>{site ? functionName(site) : 'Outside JavaScript'}</SiteLink>{' '}
          <span class="dim">
            {site ? placeOf(site) : 'waiting, rendering or in native code'}
            {inside && `, in ${inside}`}
          </span>
        </div>
        {callers.length > 0 && (
          <div class="callers dim">
            {callers.slice(0, shownCallers).map((caller) => (
              <>
                {' ← '}
                <SiteLink site={caller}>{caller.name || placeOf(caller) || '(native)'}</SiteLink>
              </>
            ))}
          </div>
        )}
        {site && kind && <div class="dim">{kindNotes[kind]}</div>}
      </div>
    </li>
  );
}
