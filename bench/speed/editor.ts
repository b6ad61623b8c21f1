import { statSync } from 'node:fs';
import { vsixPath } from '../../scripts/lib/paths.mjs';
import { packageExtension } from '../../scripts/lib/release.mjs';
import { frameOf, openScratchWorkbench } from '../../test/support/panel';
import type { Workbench } from '../../test/support/workbench';
import { median, percentile } from '../support/numbers';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const paints = 600;
const warmUpPaints = 200;
const reloads = 7;

/** For each chart: when its newest frame ended, and when the browser had painted it. */
const watchPaints = `new Promise((done) => {
  const seen = [];
  addEventListener('message', ({ data: { chart } }) => {
    const endedMs = chart?.counters.find(({ label }) => label === 'ended at')?.max.findLast((ms) => ms >= 0);
    if (!endedMs) return;
    // A task that is posted from an animation frame runs once that frame has been rendered.
    requestAnimationFrame(() => scheduler.postTask(() => {
      if (seen.push([endedMs, performance.timeOrigin + performance.now()]) === ${warmUpPaints + paints}) done(seen);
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
    const latenciesMs = await frameToPixelMs(workbench, originMs);
    game.child.kill();
    await workbench.runCommand('View: Close All Editors');
    const starts: number[][] = [];
    while (starts.length < reloads) starts.push(await activationsMs(workbench));
    const oursMs = starts.map(([ms]) => ms);
    const othersMs = starts.flatMap((all) => all.slice(1));
    return [
      atMost(100, percentile(latenciesMs, 95), 'ms', {
        what: "A frame's end to its pixel, p95",
        ours: `median ${amount(median(latenciesMs), 'ms')}`,
      }),
      atMost(1, median(oursMs) / median(othersMs), '×', {
        what: `Activation while the window starts, median of ${reloads}`,
        ours: amount(median(oursMs), 'ms'),
        peer: `built-in extensions, median ${amount(median(othersMs), 'ms')}`,
      }),
      atMost(1200, statSync(vsixPath).size / 1000, 'kB', { what: 'The `.vsix`', ours: '' }),
    ];
  } finally {
    game.child.kill();
    await close();
  }
}

/** A paint is the first to show every frame that ended since the newest of the paint before. */
async function frameToPixelMs(workbench: Workbench, originMs: number): Promise<number[]> {
  await workbench.runCommand('Show Frame Stats');
  await workbench.panel().locator('.chart').waitFor();
  const seen: number[][] = await (await frameOf(workbench.panel())).evaluate(watchPaints);
  return seen.slice(warmUpPaints).flatMap(([endedMs, paintedMs], i) => {
    const sinceMs = seen[warmUpPaints + i - 1][0];
    return Array.from(
      { length: Math.round(endedMs - sinceMs) },
      (_, ms) => paintedMs - originMs - endedMs + ms,
    );
  });
}

/** By VS Code's own account, which includes loading the code. Ours is first. */
async function activationsMs(workbench: Workbench): Promise<number[]> {
  await workbench.reload();
  await workbench.runCommand('Show Running Extensions');
  const rows = workbench.page.locator('.runtime-extensions-editor .monaco-list-row');
  const ours = rows.filter({ hasText: /Frame Stats[^]*Activation: \d/ });
  await ours.waitFor();
  const texts = [
    await ours.innerText(),
    ...(await rows.filter({ hasNotText: 'Frame Stats' }).allInnerTexts()),
  ];
  await workbench.runCommand('View: Close All Editors');
  return texts.flatMap((text) => /Activation: (\d+)/.exec(text)?.slice(1).map(Number) ?? []);
}
