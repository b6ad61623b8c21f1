import type { JSX } from 'preact';
import { functionName, outsideLabel } from '../../src/frames/functions';
import type { Suspect } from '../../src/frames/analysis/suspects';
import { formatMs, plural } from '../../src/frames/format';
import type { FrameView, Summary } from '../../src/panel/messages';
import { clockAt } from '../clock';
import { zoomToFrame } from '../navigation';
import { whyNoSamples } from '../samples';
import { changeView, store } from '../store';
import { IconButton, placeOf, SiteLink } from '../widgets';
import { FlameStrip } from './FlameStrip';

const shownCallers = 4;

export function FrameHeading({ frame }: { frame: FrameView }): JSX.Element {
  return (
    <div class="frame-heading">
      <h2>
        <strong>
          {formatMs(frame.durationMs)} ms {frame.isHitch ? 'hitch' : 'frame'}
        </strong>{' '}
        at {clockAt(frame.startMs, 3)}, usually {formatMs(frame.usualMs)} ms
        {frame.workMs !== undefined && `, work ${formatMs(frame.workMs)} ms`}
        {frame.gpuMs !== undefined && `, GPU ${formatMs(frame.gpuMs)} ms`}
      </h2>
      <IconButton icon="zoom" label="Zoom to this frame" onClick={() => zoomToFrame(frame)} />
      {store.request.frameIndex !== undefined && (
        <IconButton
          icon="close"
          label="Close this frame"
          onClick={() => changeView({ frameIndex: undefined })}
        />
      )}
    </div>
  );
}

export function FrameDetail({ summary, frame }: { summary: Summary; frame: FrameView }): JSX.Element {
  return (
    <div class="pane frame" tabIndex={0}>
      <FrameHeading frame={frame} />
      {frame.gcMs > 0 && <p class="gc">Garbage collection took {formatMs(frame.gcMs)} ms of it.</p>}
      {frame.stalls.map(({ label, durationMs, site }) => (
        <p>
          {label}
          {!label.endsWith(' ms') && `, ${formatMs(durationMs)} ms`}
          {site && (
            <>
              {', from '}
              <SiteLink site={site}>{functionName(site)}</SiteLink> <span class="dim">{placeOf(site)}</span>
            </>
          )}
        </p>
      ))}
      {frame.suspects.length > 0 ? (
        <ol class="suspects">
          {frame.suspects.map((suspect) => (
            <SuspectRow suspect={suspect} />
          ))}
        </ol>
      ) : (
        frame.isHitch && frame.stalls.length === 0 && <p class="dim">{whyNoSuspects(summary, frame)}</p>
      )}
      <FlameStrip flames={frame.flames} />
    </div>
  );
}

function whyNoSuspects(summary: Summary, { samples, isAwaited }: FrameView): string {
  if (samples > 0) return `Only ${plural(samples, 'sample')} fell in this frame: too few to name a function.`;
  const isComing = isAwaited && 'name' in summary.status;
  return (
    whyNoSamples(summary) ??
    (isComing ? 'Its stack samples are on their way…' : 'The stack samples do not explain this frame.')
  );
}

const kindNotes = {
  blocked: 'Held by native code or the collector, on or just before this line.',
  entry: 'The browser names only the function that it called, not those inside it.',
};

function SuspectRow({ suspect }: { suspect: Suspect }): JSX.Element {
  const { site, share, inside, callees, callers, library, kind } = suspect;
  return (
    <li class={library ? 'library' : undefined}>
      <span class="number">{Math.round(100 * share)}%</span>
      <span class="meter" style={{ '--share': share }} />
      <div class="text">
        <div>
          <SiteLink site={site}>{site ? functionName(site) : outsideLabel}</SiteLink>{' '}
          <span class="dim">
            {site ? placeOf(site) : 'waiting, or in the runtime'}
            {inside && `, in ${inside}`}
          </span>
        </div>
        {callees.length > 0 && (
          <div class="callers dim">
            {callees.map((callee, i) => (
              <>
                {i ? ', ' : '→ '}
                <SiteLink site={callee.site}>{functionName(callee.site)}</SiteLink>{' '}
                {Math.round(100 * callee.share)}%
              </>
            ))}
          </div>
        )}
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
