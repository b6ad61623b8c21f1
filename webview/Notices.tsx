import type { JSX } from 'preact';
import type { Summary } from '../src/panel/messages';
import { Icon } from './icons';
import { act } from './store';

/** Says why a port cannot be read, and what in the stream was guessed, skipped or lost. */
export function Notices({ summary: { status, warnings, live } }: { summary: Summary }): JSX.Element {
  return (
    <>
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
