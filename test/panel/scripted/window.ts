import assert from 'node:assert/strict';
import { after, afterEach } from 'node:test';
import { defaultPorts } from '../../../protocol/messages';
import { FakeGame } from '../../support/fakeGame';
import { openScratchWorkbench } from '../../support/panel';
import { frames, repeat } from '../../support/streams';

export const viewport = { width: 1280, height: 800 };
export const { workbench, folder, close } = await openScratchWorkbench({ viewport });
export const { page } = workbench;
export const panel = workbench.panel();
export const chart = panel.locator('.chart');

const games = [];

afterEach(() => assert.deepEqual(workbench.cspViolations, []));
after(() => close().then(quitGames));

export async function quitGames() {
  for (const game of games.splice(0)) await game.quit();
}

/** Starts a game beside those that are running, and waits until the editor has found it. */
export async function startAnother(...lines) {
  const game = await FakeGame.listen(defaultPorts[games.length]);
  games.push(game);
  await game.send(...lines);
  return game;
}

/** Starts the only game. One with a new name has a history of its own, so no test sees another's frames. */
export async function start(...lines) {
  await quitGames();
  return startAnother(...lines);
}

export async function closeEditors() {
  await workbench.runCommand('View: Close All Editors');
  await page.locator('.editor-group-container .tab').first().waitFor({ state: 'detached' });
}

/** Opens a new panel that fills the editor, with nothing chosen in it. */
export async function showFreshTab() {
  await closeEditors();
  await workbench.runCommand('Show Frame Stats in an Editor');
  await panel.locator('body.in-tab main').waitFor();
}

/** The point of the chart at a fraction of its time axis. */
export async function pointAt(fraction) {
  const { x, y, width, height } = await chart.boundingBox();
  return [x + 52 + fraction * (width - 64), y + height / 2];
}

export function steady(count, ms, when = 0) {
  return frames(
    repeat(count, () => ms),
    when,
  );
}

/** A second of 10 ms frames, and then a hitch of 90 ms that the sender puts down to `site`. */
export function hitchIn(site, when = 0) {
  const stacks = [{ duration: 80, samples: 40, calls: [{ column: 1, mapped: true, ...site }] }];
  return [
    ...steady(100, 10, when),
    [when + 1000, 90],
    ...steady(1, 10, when + 1090),
    { type: 'stacks', when: when + 1001, stacks },
  ];
}
