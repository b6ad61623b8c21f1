import { packageExtension } from '../../scripts/lib/release.mjs';
import { frameOf, openScratchWorkbench } from '../../test/support/panel';
import { median } from '../support/numbers';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const throttling = 15;
const watchMs = 30_000;

/** For each chart: when its newest frame ended, and when the browser had painted it. */
const watchPaints = `new Promise((done) => {
  const seen = [];
  addEventListener('message', ({ data: { chart } }) => {
    const endedMs = chart?.counters.find(({ label }) => label === 'ended at')?.max.findLast((ms) => ms >= 0);
    if (!endedMs) return;
    // A task that is posted from an animation frame runs once that frame has been rendered.
    requestAnimationFrame(() => scheduler.postTask(() => {
      seen.push({ endedMs, paintedMs: performance.timeOrigin + performance.now() });
      if (seen.at(-1).paintedMs - seen[0].paintedMs > ${watchMs}) done(seen);
    }, { priority: 'user-blocking' }));
  });
})`;

export default async function benchEditor(): Promise<Row[]> {
  await packageExtension();
  const originMs = Date.now();
  const game = await start('steadyGame', [originMs]);
  const { workbench, close } = await openScratchWorkbench({
    settings: { 'frameStats.port': await game.said() },
  });
  try {
    await workbench.runCommand('Show Frame Stats');
    await workbench.panel().locator('.chart').waitFor();
    const frame = await frameOf(workbench.panel());
    // The webview shares the window's process, so the whole workbench is slowed with it.
    const devTools = await workbench.page.context().newCDPSession(workbench.page);
    await devTools.send('Emulation.setCPUThrottlingRate', { rate: throttling });
    const seen: { endedMs: number; paintedMs: number }[] = await frame.evaluate(watchPaints);
    // A chart is furthest behind just before the next one is painted.
    const behindMs = seen.slice(1).map(({ paintedMs }, i) => paintedMs - originMs - seen[i].endedMs);
    return [
      atMost(1000, Math.max(...behindMs), 'ms', {
        what: `The most that the chart is behind a game at 450 FPS, with the webview throttled ${throttling} times`,
        ours: `median ${amount(median(behindMs), 'ms')}`,
      }),
    ];
  } finally {
    game.child.kill();
    await close();
  }
}
