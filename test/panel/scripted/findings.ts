import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { packExactly, packProfile } from '../../../protocol/profile';
import { button, chooseWindow, openTab, seriousAxeFindings, untilFigures } from '../../support/panel';
import { hello, repeat } from '../../support/streams';
import { chart, closeEditors, folder, page, panel, showFreshTab, start, steady, workbench } from './window';

const calls = (name, line) => [{ name, url: 'sim.txt', line, column: 1, start: [line, 1], mapped: true }];
const headline = panel.locator('.headline');

/** Frames of 40 ms, each of which spends `codeMs` in `simulate` and the rest collecting garbage. */
function slowFrames(count, codeMs, from = 0) {
  const whens = repeat(count, (i) => from + 40 * i);
  return [
    ...whens.map((when) => [when, 40, { work: 40 }]),
    ...whens.map((when) => ({ type: 'gc', when: when + codeMs, duration: 40 - codeMs })),
    packProfile(whens.map((when) => ({ when, duration: codeMs, calls: calls('simulate', 3) }))),
  ];
}

test("the verdict's place is a link, in the status bar and in the panel", async (t) => {
  await writeFile(join(folder, 'sim.txt'), 'line\n'.repeat(9));
  await closeEditors();
  await workbench.runCommand('Show Frame Stats in the Panel');
  const game = await start(hello({ name: 'sim', root: folder, sampling: true }), ...slowFrames(100, 26));
  let seconds = 4;
  const timer = setInterval(() => game.send(...slowFrames(25, 26, 1000 * seconds++)), 400);
  t.after(() => clearInterval(timer));
  await headline.getByRole('button', { name: 'simulate (sim.txt:3)' }).click();
  assert.deepEqual(await workbench.cursor(), { file: 'sim.txt', line: 3 });

  await closeEditors();
  await workbench.statusItem('25 FPS').hover();
  await page.locator('.workbench-hover a', { hasText: /simulate\s\(sim\.txt:3\)/ }).dispatchEvent('click');
  assert.deepEqual(await workbench.cursor(), { file: 'sim.txt', line: 3 });
});

test('further findings are one click away, with the account, and the chart is stacked by it', async () => {
  await openTab(panel, 'Zones');
  await button(panel, '1 more finding').click();
  await panel.locator('.findings li').nth(1).filter({ hasText: 'Garbage collection takes 14 ms' }).waitFor();
  assert.doesNotMatch(await panel.locator('main').innerText(), /--|Find the garbage/);
  await panel.locator('.account tr', { hasText: /Code\s*26\.0/ }).waitFor();
  assert.deepEqual(await panel.locator('.keys span').allTextContents(), ['code', 'garbage', 'budget']);
  assert.deepEqual(await seriousAxeFindings(panel), []);
  await button(panel, 'Show frame time, work and GPU time as lines').click();
  await panel.locator('.key.work').waitFor({ state: 'attached' });
});

test('Find the garbage asks for allocations for a few seconds, and then shows what makes them', async () => {
  await showFreshTab();
  const game = await start(
    hello({ name: 'litter', root: folder, sampling: true, allocations: true }),
    ...slowFrames(100, 5),
  );
  await headline.getByRole('button', { name: 'Find the garbage' }).click();
  const asked = await game.heard.find(({ allocations }) => allocations);
  const made = packExactly([{ when: 0, duration: 75e6, calls: calls('trailPoints', 8) }]);
  await game.send(...slowFrames(50, 5, 4000), { ...made, when: 4000, unit: 'bytes', duration: 2000 });
  await headline.getByRole('button', { name: 'trailPoints (sim.txt:8)' }).waitFor();
  await panel.locator('.functions tbody tr', { hasText: 'trailPoints' }).waitFor();
  await game.heard.find(({ allocations }) => !allocations, game.heard.items.indexOf(asked));
});

test("a lasting slow-down is one event, and a frame's account stands beside the usual one", async () => {
  await showFreshTab();
  const working = (frames) => frames.map(([when, ms]) => [when, ms, { work: ms - 2 }]);
  await start(hello({ name: 'sinking' }), ...working([...steady(200, 10), ...steady(78, 30, 2000)]));
  await chooseWindow(panel, 'Whole run');
  await untilFigures(panel, { frames: '278', hitches: /^[5-7]\d$/ });
  await chart.press('PageDown');
  await panel.locator('.frame .account tr', { hasText: /Code\s*28\.0\s*8\.00/ }).waitFor();
  const rows = await panel.locator('.hitches .row').allTextContents();
  assert.match(rows.join('|'), /^0:02\.0\s*30\.0 ms[^|]*a slow-down of 78 frames$/);
});
