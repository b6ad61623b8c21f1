import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chooseWindow, frameOf, openTab, untilFigures } from '../../support/panel';
import { hello } from '../../support/streams';
import {
  chart,
  closeEditors,
  hitchIn,
  page,
  panel,
  pointAt,
  showFreshTab,
  start,
  steady,
  viewport,
  workbench,
} from './window';

const overflowing = `[...document.querySelectorAll(
  '.game *, .tools > *, .headline *, .overview .value, [role=tab], th, td, .control > *, .readout'
)].filter((element) => {
  const { left, right } = element.getBoundingClientRect();
  return left < 0 || right > innerWidth;
}).map((element) => element.outerHTML)`;

async function resize(width) {
  await page.setViewportSize({ ...viewport, width });
  const frame = await frameOf(panel);
  await frame.waitForFunction((most) => innerWidth <= most, width - 48);
  return frame;
}

test('the bottom panel at its default size shows the sentence and a tall chart, with nothing to scroll', async () => {
  await closeEditors();
  await workbench.runCommand('Show Frame Stats in the Panel');
  await start(
    hello({ name: 'a game whose name is rather long' }),
    [0, 10, { counters: { ants: 1, food: 2 } }],
    ...hitchIn({ name: 'rebuildTheNavigationMesh', url: 'navigationMesh.ts', line: 21 }, 10),
    ...steady(50, 29, 1110),
  );
  await untilFigures(panel, { frames: '153' });
  await panel.locator('.beside .headline').waitFor();
  assert.ok((await chart.boundingBox()).height >= 130);
  const frame = await frameOf(panel);
  assert.equal(await frame.evaluate('document.documentElement.scrollHeight - innerHeight'), 0);
  assert.deepEqual(await frame.evaluate(overflowing), []);
});

test('a window of 640 px leaves the chart its height', async () => {
  const frame = await resize(640);
  await panel.locator('.panel:not(.beside)').waitFor();
  assert.ok((await chart.boundingBox()).height >= 130);
  assert.deepEqual(await frame.evaluate(overflowing), []);
  await page.setViewportSize(viewport);
});

test('in 300 px nothing overflows, the readout is whole, and every counter that is ticked gets a lane', async () => {
  await showFreshTab();
  await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
  await chooseWindow(panel, 'Whole run');
  const frame = await resize(348);
  await page.mouse.move(...(await pointAt(0.6)));
  await panel.locator('.readout', { hasText: '29.0 ms' }).waitFor();
  assert.deepEqual(await frame.evaluate(overflowing), []);
  for (const tab of await panel.getByRole('tab').allInnerTexts()) {
    await openTab(panel, tab);
    assert.deepEqual(await frame.evaluate(overflowing), [], tab);
  }

  await page.setViewportSize({ width: 348, height: 480 });
  await openTab(panel, 'Counters');
  await panel.getByRole('checkbox', { name: 'food', checked: false }).click();
  await panel.locator(`.chart[style*="--lanes: 1"]`).waitFor();
});
