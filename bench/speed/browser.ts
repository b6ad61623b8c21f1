import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { amount, atMost, type Row } from '../support/row';
import { withSite } from '../support/site';

const warmUpFrames = 300;
const timedFrames = 1200;

/** Total times over the timed frames. `empty` is the cost of timing itself. */
interface TotalsMs {
  empty: number;
  calls: number;
  sends: number;
  peer: number;
}

/**
 * Both libraries run in every frame of a real loop, in rotating order, so that both meet the cold caches that
 * they would in a game. The SDK sends from a timer, whose time is added to its own.
 */
const pageScript = `
import { startStatsServer } from '/sdk.js';
import Stats from '/stats.js';

let totals = { empty: 0, calls: 0, sends: 0, peer: 0 };
function time(key, run) {
  const startMs = performance.now();
  run();
  totals[key] += performance.now() - startMs;
}
const realSetInterval = setInterval;
globalThis.setInterval = (tick, ms) => realSetInterval(() => time('sends', tick), ms);

const ours = startStatsServer({ relay: 'ws://RELAY' });
const peer = new Stats();
document.body.append(peer.dom);
const turns = Object.entries({
  empty() {},
  calls() { ours.begin(); ours.end(); },
  peer() { peer.begin(); peer.end(); },
});

globalThis.measure = async (frames) => {
  totals = { empty: 0, calls: 0, sends: 0, peer: 0 };
  for (let frame = 0; frame < frames; frame++) {
    await new Promise(requestAnimationFrame);
    for (let i = 0; i < turns.length; i++) time(...turns[(frame + i) % turns.length]);
  }
  return totals;
};`;

export default async function benchBrowser(): Promise<Row[]> {
  const sdk = await readFile(new URL('../../sdk/dist/browser.js', import.meta.url));
  const statsJs = await readFile(new URL(import.meta.resolve('three/addons/libs/stats.module.js')));
  const totals = await measureInBrowser({ '/sdk.js': sdk, '/stats.js': statsJs });
  const perFrameUs = (totalMs: number) => (1000 * totalMs) / timedFrames;
  const sendUs = perFrameUs(totals.sends);
  const oursUs = perFrameUs(totals.calls - totals.empty) + sendUs;
  const peerUs = perFrameUs(totals.peer - totals.empty);
  return [
    atMost(1 / 3, oursUs / peerUs, '×', {
      what: 'Browser SDK per frame, sending included, mean',
      ours: `${amount(oursUs, 'µs')}, of which sending ${amount(sendUs, 'µs')}`,
      peer: `stats.js ${amount(peerUs, 'µs')}`,
    }),
    atMost(4000, gzipSync(sdk).length, 'B', { what: 'Browser import, gzipped', ours: '' }),
  ];
}

function measureInBrowser(scripts: Record<string, Buffer>): Promise<TotalsMs> {
  return withSite({ ...scripts, '/': `<body><script type="module">${pageScript}</script>` }, async (site) => {
    const page = await site.open('/');
    const viewer = await site.watch();
    await page.evaluate(`measure(${warmUpFrames})`);
    const totals = await page.evaluate<TotalsMs>(`measure(${timedFrames})`);
    const received = viewer.messages.filter(Array.isArray).length;
    if (received < timedFrames) throw new Error(`The viewer got only ${received} frames.`);
    return totals;
  });
}
