/**
 * Measures what each way of finding a cause in Chromium costs, and how often it is right, for docs/performance.md.
 * After a build: node --import tsx test/browser/causes.measure.ts
 */
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { test, type TestContext } from 'node:test';
import frameStats from 'frame-stats/vite';
import { createServer } from 'vite';
import { median } from '../../src/frames/search';
import { freePort, Watcher } from '../support/relay';
import { useBrowser } from './sites';

const { openTab } = useBrowser();

const ways = { 'self-profiling': true, 'long animation frames': false };
const costRounds = 10;
const framesPerRound = 180;
const plantedMs = [30, 50, 100, 200];
const plantingRounds = 3;

/** Longer than the relay waits between two traces. */
const framesBetweenHitches = 40;

async function openGame(t: TestContext, profiling: boolean) {
  const [port, devPort] = [await freePort(), await freePort()];
  const server = await createServer({
    configFile: false,
    logLevel: 'silent',
    root: resolve(import.meta.dirname, '../fixtures/web/causes'),
    cacheDir: resolve(import.meta.dirname, '../../node_modules/.vite/causes'),
    plugins: [frameStats({ port, profiling })],
    server: { host: '127.0.0.1', port: devPort, strictPort: true },
  });
  t.after(() => server.close());
  await server.listen();
  const tab = await openTab(t, `http://127.0.0.1:${devPort}/`);
  const watcher = new Watcher(t, port);
  await watcher.until(() => watcher.frames.length > 120);
  return { tab, watcher, frames: (count: number) => tab.evaluate(`game.frames(${count})`) };
}

function spread(values: number[]): string {
  const [low, middle, high] = [Math.min(...values), median(Float64Array.from(values)), Math.max(...values)];
  return `${middle.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
}

for (const [way, profiling] of Object.entries(ways)) {
  test(`the cost of ${way}`, async (t) => {
    const { tab, watcher, frames } = await openGame(t, profiling);
    const devtools = await tab.context().newCDPSession(tab);
    await devtools.send('Performance.enable');
    const cpuMs = async () => {
      const { metrics } = await devtools.send('Performance.getMetrics');
      return ['ThreadTime', 'ProcessTime'].map(
        (key) => 1000 * metrics.find(({ name }) => name === key).value,
      );
    };
    const round = async (on: boolean) => {
      const switchedAt = watcher.frames.length;
      watcher.live.setSampling(on);
      await frames(30);
      const switchMs = Math.max(...watcher.frames.slice(switchedAt).map((frame) => frame[1] / 1e6));
      const before = await cpuMs();
      await frames(framesPerRound);
      const [threadMs, processMs] = (await cpuMs()).map((ms, i) => (ms - before[i]) / framesPerRound);
      return { threadMs, processMs, switchMs };
    };
    const pairs = [];
    for (let i = 0; i < costRounds; i++) pairs.push({ off: await round(false), on: await round(true) });
    for (const key of ['threadMs', 'processMs', 'switchMs']) {
      const [off, added] = [pairs.map(({ off }) => off[key]), pairs.map(({ on, off }) => on[key] - off[key])];
      t.diagnostic(`${key}: off ${spread(off)}, added ${spread(added)}`);
    }
    assert.equal(
      tab.complaints.some((text) => text.includes('js-profiling')),
      !profiling,
    );
  });

  test(`the causes that ${way} names`, async (t) => {
    const { tab, watcher, frames } = await openGame(t, profiling);
    watcher.live.setSampling(true);
    await frames(120);
    const causes = await tab.evaluate<string[]>('game.causes');
    for (const ms of plantedMs) {
      const from = watcher.notices('mark').length;
      for (const name of Array(plantingRounds).fill(causes).flat()) {
        await tab.evaluate(`game.plant('${name}', ${ms})`);
        await frames(framesBetweenHitches);
      }
      await frames(framesBetweenHitches);
      const marks = watcher.notices('mark').slice(from);
      assert.equal(marks.length, plantingRounds * causes.length);
      const hitches = watcher.session.causes.in(watcher.session.all);
      const tally: Record<string, number> = {};
      for (const { when, label } of marks) {
        const frame = watcher.frames.findLastIndex(([start]) => start <= when);
        const named = hitches.find(({ worstIndex }) => worstIndex === frame)?.cause?.label ?? 'unknown';
        const verdict = named === label.split(' ')[0] ? 'right' : `${label.split(' ')[0]} as ${named}`;
        tally[verdict] = (tally[verdict] ?? 0) + 1;
      }
      t.diagnostic(`${ms} ms: ${JSON.stringify(tally)}`);
    }
  });
}
