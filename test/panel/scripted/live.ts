import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stutteringAt430 } from '../../support/fakeGame';
import { frames, hello } from '../../support/streams';
import {
  button,
  chooseWindow,
  figureValue,
  frameOf,
  openTab,
  seriousAxeFindings,
  untilFigures,
  untilSpikesDrawn,
} from '../../support/panel';
import { chart, page, panel, pointAt, start, workbench } from './window';

let game;

test('the status bar appears with a game, never shows an old figure, and goes with the game', async () => {
  game = await start(hello({ name: 'stutter' }), ...stutteringAt430(10));
  await workbench.statusItem('430 FPS').waitFor();
  await workbench.statusItem('No frames').waitFor();
  await game.quit();
  await workbench.statusItem(/No frames|FPS|No game/).waitFor({ state: 'hidden' });
});

test('a click on the status bar opens the panel, where each 20 ms frame of a game at 430 FPS is a hitch', async () => {
  game = await start(hello({ name: 'stutter' }), ...stutteringAt430(10));
  await workbench.statusItem(/430 FPS|No frames/).click();
  await chooseWindow(panel, 'Whole run');
  await untilFigures(panel, { frames: '4,300', average: '430', worst: '20.0', p99: '2.28', hitches: '10' });
  await openTab(panel, 'Hitches');
  assert.equal(await panel.locator('.hitches .row').filter({ hasText: '20.0 ms' }).count(), 10);
  await untilSpikesDrawn(panel, 10);
});

test('a window covers the last seconds', async () => {
  await chooseWindow(panel, '5 s');
  await untilFigures(panel, { frames: /^2,1[45]\d frames/, hitches: '5' });
  await untilSpikesDrawn(panel, 5);
  await chooseWindow(panel, 'Whole run');
  await untilSpikesDrawn(panel, 10);
});

test('hovering shows one frame, and a figure explains itself', async () => {
  await page.mouse.move(...(await pointAt(0.35)));
  await panel.locator('.readout', { hasText: '20.0 ms hitch' }).waitFor();
  await panel.locator('[data-figure=low]').hover();
  await panel.getByRole('tooltip').filter({ hasText: 'slowest 1% of frames, here 43 frames' }).waitFor();
});

test('a drag selects a range, and the figures are for it', async () => {
  await page.mouse.move(...(await pointAt(0.2)));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(0.5)), { steps: 4 });
  await page.mouse.up();
  await untilFigures(panel, { frames: /^Selection: 1,2[89]\d/, hitches: '3' });
  await button(panel, 'Resume').click();
  await untilFigures(panel, { frames: '4,300' });
});

test('the wheel zooms in about the pointer', async () => {
  await page.mouse.move(...(await pointAt(0.55)));
  await page.mouse.wheel(0, -1000);
  await untilFigures(panel, { hitches: '1', frames: /0:05\.\d+ to 0:05\.\d+/ });
  await button(panel, 'Resume').click();
});

test('a click on a hitch selects it, and a zoom to it takes the figures along', async () => {
  await untilFigures(panel, { hitches: '10' });
  await panel.locator('.hitches .row', { hasText: '0:02.5' }).click();
  await panel.locator('.frame-heading', { hasText: '20.0 ms hitch at 0:02.491' }).waitFor();
  await button(panel, 'Zoom to this frame').click();
  await untilFigures(panel, { hitches: '1' });
});

test('the keyboard steps, selects, zooms and resumes', async () => {
  await chart.press('PageDown');
  await panel.locator('.frame-heading', { hasText: '20.0 ms hitch at 0:03.491' }).waitFor();
  await chart.press('ArrowRight');
  await panel.locator('.frame-heading', { hasText: '2.28 ms frame at 0:03.511' }).waitFor();
  await chart.press('Shift+ArrowLeft');
  await chart.press('Shift+ArrowLeft');
  await untilFigures(panel, { frames: /^Selection/, hitches: '1' });
  await chart.press('Escape');
  await chart.press('Space');
  await untilSpikesDrawn(panel, 10);
  await chart.press('+');
  await untilFigures(panel, { frames: /^2,1[45]\d frames/ });
  await chart.press('Space');
});

test('five quick presses of Page Up go back five hitches', async () => {
  await untilFigures(panel, { frames: '4,300' });
  await chart.evaluate((element) => {
    for (let press = 0; press < 5; press++)
      element.dispatchEvent(new KeyboardEvent('keydown', { key: 'PageUp' }));
  });
  await panel.locator('.frame-heading', { hasText: '20.0 ms hitch at 0:05.491' }).waitFor();
  await chart.press('Space');
});

test('a page that is busy is not sent the views that it has missed', async () => {
  const frame = await frameOf(panel);
  // The page holds back its animation frames, as one that gets no core does.
  await frame.evaluate(`{
    window.updates = 0;
    addEventListener('message', ({ data }) => (updates += data.type === 'update'));
    const [request, held] = [requestAnimationFrame, []];
    requestAnimationFrame = (draw) => held.push(draw);
    window.resume = () => held.forEach((requestAnimationFrame = request).bind(window));
  }`);
  for (const [type, shown] of [
    ['pause', 'Game paused'],
    ['freeze', 'Frozen'],
    ['pause', 'Game paused'],
  ]) {
    await game.send({ type, when: 10_000, duration: 900 });
    await workbench.statusItem(shown).waitFor();
  }
  assert.ok((await frame.evaluate('updates')) <= 2);
  await frame.evaluate('resume()');
  await panel.getByText('Game paused').waitFor();
});

test('a paused chart holds still while frames are collected, and a hidden panel misses none', async () => {
  await untilFigures(panel, { frames: '4,300' });
  await button(panel, 'Pause').click();
  await game.send(...stutteringAt430(1, 10_000), 'not a frame');
  await panel.getByText('Skipped 1 line').waitFor();
  assert.ok((await figureValue(panel, 'frames')) <= 4301);
  await button(panel, 'Resume').click();

  await untilFigures(panel, { frames: '4,730' });
  await workbench.runCommand('New Untitled Text File');
  await page.locator('iframe.webview:visible').waitFor({ state: 'hidden' });
  await game.send(...stutteringAt430(1, 11_000));
  await workbench.statusItem('430 FPS').waitFor();
  await workbench.runCommand('Show Frame Stats');
  await untilFigures(panel, { frames: '5,160', hitches: '12' });
});

test('the last run stays after the game quits, and a restart begins new figures', async () => {
  await game.quit();
  await panel.getByText('Ended, waiting for a restart').waitFor();
  await workbench.statusItem('No game').waitFor();
  await untilFigures(panel, { frames: '5,160' });
  game = await start(hello({ name: 'stutter' }), ...frames(Array(100).fill(10)));
  await untilFigures(panel, { frames: '100', average: '100', hitches: '0' });
});

test('a tab with nothing to show says how to feed it', async () => {
  for (const [tab, call] of [
    ['Zones', 'stats.zone'],
    ['Counters', 'stats.counter'],
    ['Controls', 'stats.control'],
  ]) {
    await openTab(panel, tab);
    assert.ok(await panel.locator('.hint', { hasText: call }).innerText());
  }
});

test('Reset forgets the frames and keeps the game', async () => {
  await button(panel, 'Reset').click();
  await untilFigures(panel, { frames: '0' });
  await game.send(...frames([5, 5, 5], 1000));
  await untilFigures(panel, { frames: '3', average: '200' });
});

test('the panel comes back after a reload, and says where it is looking', async () => {
  await game.quit();
  await workbench.reload();
  await panel.getByText('Looking on 127.0.0.1, ports 6327 to 6330').waitFor();
  assert.ok(await button(panel, 'Add to This Project').isVisible());
  assert.deepEqual(await seriousAxeFindings(panel), []);
});

test('a newer protocol is refused by name', async () => {
  game = await start(hello({ name: 'future', protocol: 2 }));
  assert.match(await panel.locator('.notice').innerText(), /future speaks protocol 2.*protocol 1/);
});
