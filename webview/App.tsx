import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { ToPanel } from '../src/panel/messages';
import { Caption } from './chart/Caption';
import { FrameChart } from './chart/FrameChart';
import { ComparisonPage } from './compare/ComparisonPage';
import { FigureRow } from './FigureRow';
import { Halves, useIsBeside } from './Halves';
import { onSelected } from './navigation';
import { Notices } from './Notices';
import { post, receive, store, useTopic } from './store';
import { Tabs } from './tabs/Tabs';
import { Toolbar } from './Toolbar';
import { VerdictLine } from './VerdictLine';
import { Welcome } from './Welcome';

export function App(): JSX.Element | null {
  useTopic('page');
  const isBeside = useIsBeside();
  useEffect(() => {
    addEventListener('message', ({ data }: MessageEvent<ToPanel>) =>
      data.type === 'select' ? onSelected(data.frame) : receive(data),
    );
    post({ type: 'ready', request: store.request });
  }, []);

  const { page, summary } = store;
  if (page?.type === 'comparison') return <ComparisonPage {...page} />;
  if (page) {
    return (
      <main class="welcome">
        <h1>This file could not be opened</h1>
        <p role="alert">{page.message}</p>
      </main>
    );
  }
  if (!summary) return null;
  const hasGame = summary.runName !== undefined || 'name' in summary.status;
  return (
    <main class={isBeside ? 'panel beside' : 'panel'}>
      <h1 class="unseen">Frame Stats</h1>
      <Toolbar summary={summary} hasGame={hasGame}>
        {hasGame && isBeside && <FigureRow summary={summary} />}
      </Toolbar>
      {hasGame && <VerdictLine summary={summary} />}
      {!(hasGame && isBeside) && <Notices summary={summary} />}
      {hasGame ? (
        <Halves
          isBeside={isBeside}
          chart={
            <>
              {!isBeside && <FigureRow summary={summary} />}
              <FrameChart />
              <Caption summary={summary} />
            </>
          }
          tabs={
            <div class="details">
              <Tabs summary={summary} />
              {isBeside && <Notices summary={summary} />}
            </div>
          }
        />
      ) : (
        <Welcome status={summary.status} />
      )}
    </main>
  );
}
