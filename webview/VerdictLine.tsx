import type { JSX } from 'preact';
import type { Site } from '../protocol/messages';
import { functionName, stuckAt } from '../src/frames/functions';
import { formatSeconds } from '../src/frames/format';
import type { Summary } from '../src/panel/messages';
import { Icon } from './icons';
import { changeProfile } from './navigation';
import { placeOf, SiteLink } from './widgets';

/** The sentence that heads the panel. A freeze takes its place, since nothing matters more. */
export function VerdictLine({ summary }: { summary: Summary }): JSX.Element {
  const { status, verdict, freeze } = summary;
  if (status.state === 'frozen')
    return <Freeze words="Frozen for" durationMs={status.durationMs} site={stuckAt(status.calls)} />;
  // A game that a debugger has stopped may call that a freeze.
  if (freeze && status.state !== 'debugger')
    return <Freeze words="The run ends in a freeze of" {...freeze} />;
  const { text, isOver } = verdict;
  return (
    <p class={isOver ? 'notice headline over' : 'notice headline'} data-verdict>
      <Icon name={isOver ? 'warning' : verdict.isMet ? 'check' : 'info'} />
      <span>{text}</span>
      {isOver && <WhereTimeWent summary={summary} />}
    </p>
  );
}

/** If most of the time is slow there are few good frames to learn from, and the whole of a slow one matters. */
function WhereTimeWent({ summary }: { summary: Summary }): JSX.Element | null {
  if (!summary.hasSamples) return null;
  const frames = (summary.figures.slowPercent ?? 0) > 90 ? 'slow' : 'extra';
  return (
    <button class="link" onClick={() => changeProfile({ frames, zoom: [] })}>
      Where did the time go?
    </button>
  );
}

function Freeze({
  words,
  durationMs,
  site,
}: {
  words: string;
  durationMs: number;
  site?: Site;
}): JSX.Element {
  return (
    <p class="notice headline over freeze">
      <Icon name="warning" />
      <span>
        {words} {formatSeconds(durationMs)} s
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
