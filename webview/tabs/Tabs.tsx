import type { JSX } from 'preact';
import type { Summary, Tab } from '../../src/panel/messages';
import { ProfileTab } from '../profile/ProfileTab';
import { changeView, store } from '../store';
import { TimelineTab } from '../timeline/TimelineTab';
import { ControlsTab } from './ControlsTab';
import { CountersTab } from './CountersTab';
import { DistributionTab } from './DistributionTab';
import { FindingsTab } from './FindingsTab';
import { HitchesTab } from './HitchesTab';
import { ZonesTab } from './ZonesTab';

const tabs: [Tab, string][] = [
  ['findings', 'Findings'],
  ['hitches', 'Hitches'],
  ['timeline', 'Timeline'],
  ['profile', 'Profile'],
  ['distribution', 'Distribution'],
  ['zones', 'Zones'],
  ['counters', 'Counters'],
  ['controls', 'Controls'],
];

function onKeyDown(event: KeyboardEvent): void {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by) return;
  const [tab] =
    tabs[(tabs.findIndex(([name]) => name === store.request.tab) + by + tabs.length) % tabs.length];
  changeView({ tab });
  document.getElementById(`tab-${tab}`)?.focus();
}

export function Tabs({ summary }: { summary: Summary }): JSX.Element {
  const current = store.request.tab;
  return (
    <section class="tabs">
      <div role="tablist" aria-label="Details" onKeyDown={onKeyDown}>
        {tabs.map(([tab, label]) => (
          <button
            role="tab"
            id={`tab-${tab}`}
            aria-selected={tab === current}
            tabIndex={tab === current ? 0 : -1}
            onClick={() => changeView({ tab })}
          >
            {label}
          </button>
        ))}
      </div>
      <div role="tabpanel" key={summary.tab.name} aria-labelledby={`tab-${summary.tab.name}`} tabIndex={0}>
        <Content summary={summary} />
      </div>
    </section>
  );
}

function Content({ summary }: { summary: Summary }): JSX.Element {
  const { tab } = summary;
  switch (tab.name) {
    case 'findings':
      return <FindingsTab summary={summary} />;
    case 'hitches':
      return <HitchesTab {...tab} summary={summary} />;
    case 'timeline':
      return <TimelineTab {...tab} summary={summary} />;
    case 'profile':
      return <ProfileTab summary={summary} />;
    case 'distribution':
      return <DistributionTab {...tab} summary={summary} />;
    case 'zones':
      return <ZonesTab {...tab} />;
    case 'counters':
      return <CountersTab {...tab} />;
    case 'controls':
      return <ControlsTab {...tab} summary={summary} />;
  }
}
