import type { JSX } from 'preact';
import type { Site } from '../protocol/messages';
import { functionName, stuckAt } from '../src/frames/functions';
import { formatSeconds, plural } from '../src/frames/format';
import type { Summary } from '../src/panel/messages';
import { FindingText } from './FindingText';
import { Icon } from './icons';
import { changeView, store } from './store';
import { placeOf, SiteLink } from './widgets';

/** The sentence that heads the panel. A freeze takes its place, since nothing matters more. */
export function VerdictLine({ summary }: { summary: Summary }): JSX.Element {
  const { status, verdict, findings, freeze } = summary;
  if (status.state === 'frozen')
    return <Freeze words="Frozen for" durationMs={status.durationMs} site={stuckAt(status.calls)} />;
  // A game that a debugger has stopped may call that a freeze.
  if (freeze && status.state !== 'debugger')
    return <Freeze words="The run ends in a freeze of" {...freeze} />;
  const { text, isOver } = verdict;
  return (
    <p class={isOver ? 'notice headline over' : 'notice headline'} data-verdict>
      <Icon name={isOver ? 'warning' : verdict.isMet ? 'check' : 'info'} />
      <span>
        <FindingText text={text} finding={findings.at(0)} summary={summary} />{' '}
        {findings.length > 1 && store.request.tab !== 'findings' && (
          <button class="link next-step" onClick={() => changeView({ tab: 'findings' })}>
            {plural(findings.length - 1, 'more finding')}
          </button>
        )}
      </span>
    </p>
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
