import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { LiveGame } from '../../src/liveGame/liveGame';
import { chartView } from '../../src/panelData/chartView';
import type { ViewRequest } from '../../src/panelData/messages';
import { summarise } from '../../src/panelData/summary';
import { main } from '../support/child';
import { hours, watchHours } from '../support/hours';

const request: ViewRequest = { columns: 1200, windowMs: 'run', tab: 'zones', plotted: [] };

main(async () => {
  const live = new LiveGame({ load: () => [], save() {} });
  live.on('change', () => {
    for (const view of [chartView, summarise]) view({ session: live.session, isLive: true }, request);
  });
  const watched = watchHours(live);
  const [port] = await once(fork(join(__dirname, 'longGame.cjs'), [String(hours)]), 'message');
  live.connect({ ports: [port] });
  return watched;
});
