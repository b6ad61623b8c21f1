import type { JSX } from 'preact';
import type { Account } from '../../src/frames/account/parts';
import { formatPercent } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import { AccountTable } from '../AccountTable';
import { FindingText } from '../FindingText';
import { changeProfile } from '../navigation';
import { Hint } from '../widgets';

/** Every reason why the frames in view miss their budget, and where their time goes. */
export function FindingsTab({ summary }: { summary: Summary }): JSX.Element {
  const { findings, account, figures, verdict } = summary;
  if (!account) return <Hint>{verdict.text}</Hint>;
  const slow: [string, Account][] = figures.slowPercent ? [['Slow frames', account.slow]] : [];
  return (
    <div class="split findings-split">
      <div class="pane">
        {findings.length === 0 && <Hint>Nothing here makes the game miss its budget.</Hint>}
        <ol class="findings">
          {findings.map((finding) => (
            <li key={`${finding.kind} ${finding.label}`}>
              <span class="number" title="Its share of the time over budget">
                {finding.percent > 0 && `${formatPercent(finding.percent)}%`}
              </span>
              <span>
                <FindingText text={finding.text} finding={finding} summary={summary} />
              </span>
            </li>
          ))}
        </ol>
        {verdict.isOver && summary.hasSamples && <ProfileLink slowPercent={figures.slowPercent ?? 0} />}
      </div>
      <div class="pane">
        <AccountTable columns={[...slow, ['All frames', account.all]]} />
      </div>
    </div>
  );
}

/** If most of the time is slow there are few good frames to learn from, and the whole of a slow one matters. */
function ProfileLink({ slowPercent }: { slowPercent: number }): JSX.Element {
  const frames = slowPercent > 90 ? 'slow' : 'extra';
  return (
    <button class="link to-profile" onClick={() => changeProfile({ source: 'own', frames, zoom: [] })}>
      Where did the time go?
    </button>
  );
}
