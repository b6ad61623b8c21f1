import type { JSX } from 'preact';
import { functionName } from '../../src/frames/functions';
import type { Account } from '../../src/frames/account/parts';
import type { Suspect } from '../../src/frames/account/suspects';
import { formatMs } from '../../src/frames/format';
import type { FrameView, Summary } from '../../src/panel/messages';
import { AccountTable } from '../AccountTable';
import { clockAt } from '../clock';
import { zoomToFrame } from '../navigation';
import { whyNoSamples } from '../samples';
import { changeView, store } from '../store';
import { showOnTimeline } from '../timeline/request';
import { IconButton, placeOf, SiteLink } from '../widgets';

const shownCallers = 4;

function FrameHeading({ frame }: { frame: FrameView }): JSX.Element {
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
      <IconButton icon="timeline" label="Show on the timeline" onClick={() => showOnTimeline(frame)} />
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
  const { account, usualAccount, timed = [], suspects = [] } = frame.explanation ?? {};
  const usual: [string, Account][] = usualAccount ? [['Usual', usualAccount]] : [];
  return (
    <div class="pane frame" tabIndex={0}>
      <FrameHeading frame={frame} />
      {account && <AccountTable columns={[['This frame', account], ...usual]} />}
      {timed.map(({ label, durationMs, site }) => (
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
      {suspects.length > 0 ? (
        <ol class="suspects">
          {suspects.map((suspect) => (
            <SuspectRow suspect={suspect} frameMs={frame.durationMs} />
          ))}
        </ol>
      ) : (
        frame.isHitch && timed.length === 0 && <p class="dim">{whyNoSuspects(summary, frame)}</p>
      )}
    </div>
  );
}

function whyNoSuspects(summary: Summary, { explanation, isAwaited }: FrameView): string {
  if (explanation?.hasSamples) return 'The stack samples show no function that took longer than usual.';
  const isComing = isAwaited && 'name' in summary.status;
  return (
    whyNoSamples(summary) ??
    (isComing ? 'Its stack samples are on their way…' : 'The stack samples do not explain this frame.')
  );
}

function SuspectRow({ suspect, frameMs }: { suspect: Suspect; frameMs: number }): JSX.Element {
  const { site, inside, callees, callers, library } = suspect;
  const share = suspect.durationMs / frameMs;
  return (
    <li class={library ? 'library' : undefined}>
      <span class="number">{Math.round(100 * share)}%</span>
      <span class="meter" style={{ '--share': share }} />
      <div class="text">
        <div>
          <SiteLink site={site}>{functionName(site)}</SiteLink>{' '}
          <span class="dim">
            {placeOf(site)}
            {inside && `, in ${inside}`}
          </span>
        </div>
        {callees.length > 0 && (
          <div class="callers dim">
            {callees.map((callee, i) => (
              <>
                {i ? ', ' : '→ '}
                <SiteLink site={callee.site}>{functionName(callee.site)}</SiteLink>{' '}
                {Math.round((100 * callee.durationMs) / frameMs)}%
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
      </div>
    </li>
  );
}
