import type { JSX } from 'preact';
import { functionName, stuckAt } from '../src/frames/analysis/suspects';
import type { Status, Summary } from '../src/panelData/messages';
import { Icon } from './icons';
import { act } from './store';
import { placeOf, SiteLink } from './widgets';

/** A freeze, and whatever was guessed, skipped or lost. */
export function Notices({ summary: { status, warnings, live } }: { summary: Summary }): JSX.Element {
  return (
    <>
      {status.state === 'frozen' && <Freeze status={status} />}
      {status.state === 'searching' &&
        status.problems.map((problem) => (
          <p class="notice">
            <Icon name="warning" />
            <span>{problem}</span>
          </p>
        ))}
      {warnings.length > 0 && (
        <p class="notice warnings" tabIndex={0}>
          <Icon name="info" />
          <span>
            {warnings.join(' ')}{' '}
            {live && (
              <button class="link" onClick={act('showLog')}>
                Show log
              </button>
            )}
          </span>
        </p>
      )}
    </>
  );
}

function Freeze({ status }: { status: Extract<Status, { state: 'frozen' }> }): JSX.Element {
  const site = stuckAt(status.calls);
  return (
    <p class="notice freeze">
      <Icon name="warning" />
      <span>
        Frozen for {(status.durationMs / 1000).toFixed(1)} s
        {site && (
          <>
            {' in '}
            <SiteLink site={site}>{functionName(site)}</SiteLink> at {placeOf(site)}
          </>
        )}
      </span>
    </p>
  );
}
