import assert from 'node:assert/strict';
import { after, beforeEach, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { openBrowser } from '../support/browser';
import { exportPage } from '../support/exportedPage';
import { button, openTab, seriousAxeFindings } from '../support/panel';
import { hello } from '../support/streams';
import { threadedRun } from '../support/threadedRun';

const { page, close } = await openBrowser({ viewport: { width: 1100, height: 700 } });
after(close);
const address = pathToFileURL(await exportPage([hello(), ...threadedRun(300, { workers: 16 })])).href;
const lanes = page.locator('.timeline .lanes');
const tip = page.locator('.box-tip');

beforeEach(async () => {
  await page.goto(address);
  await openTab(page, 'Timeline');
  await button(page, 'worker 1').waitFor();
});

/** The middle of the timeline, in the first row of a lane or in the row of frames. */
async function middleOf(lane) {
  const { x, y, width } = await lanes.boundingBox();
  const names = await page.locator('.corner').boundingBox();
  const row = lane ? await button(page, lane).boundingBox() : { y };
  return [x + (names.width + width) / 2, row.y + 10];
}

/** Moves the pointer until the tip has `text`, since new boxes may still be on their way. */
async function untilTipAt([x, y], text) {
  for (let tries = 0; tries < 600; tries++) {
    await page.mouse.move(x + (tries % 2), y);
    await page.evaluate('new Promise(requestAnimationFrame)');
    if (text.test((await tip.allTextContents()).join())) return;
  }
  assert.fail(`The tip is "${await tip.allTextContents()}", and not ${text}.`);
}

async function pressUntil(key, text) {
  await lanes.press(key);
  await page.locator('.timeline [role=status]', { hasText: text }).waitFor({ state: 'attached' });
}

test('it opens on the worst frame, hover gives the time of a call, and a click its line', async () => {
  await untilTipAt(await middleOf(), /40\.0 ms Hitch at 0:00\.490/);
  await untilTipAt(await middleOf('worker 1'), /30\.0 ms bake world\.c:11/);
  await page.mouse.down();
  await page.mouse.up();
  await page.locator('.toast', { hasText: 'world.c:11' }).waitFor();
  assert.deepEqual(await seriousAxeFindings(page), []);
});

test('a drag pans beyond the boxes that it began with, and a button leads back', async () => {
  const [x, y] = await middleOf();
  for (let drags = 0; drags < 3; drags++) {
    await page.mouse.move(x + 300, y);
    await page.mouse.down();
    await page.mouse.move(x - 300, y, { steps: 4 });
    await page.mouse.up();
  }
  await untilTipAt([x, y], /10\.0 ms Frame at 0:00\.6[2-4]0/);
  await button(page, 'Back to the selected frame').click();
  await untilTipAt([x, y], /Hitch at 0:00\.490/);
});

test('the keyboard reaches every lane, opens one, and steps through hitches', async () => {
  for (const text of [
    'Hitch',
    'GPU, 3.00 ms',
    'update, 6.00 ms',
    'main',
    'finish_jobs',
    'Waiting, 30.0 ms, world.c:8',
  ])
    await pressUntil('ArrowDown', text);
  await pressUntil('ArrowDown', 'worker 1, bake');
  await pressUntil(' ', 'worker 1, work');
  await pressUntil('ArrowDown', 'worker 1, bake');
  for (let worker = 2; worker <= 16; worker++) await pressUntil('ArrowDown', `worker ${worker},`);
  assert.ok(await lanes.evaluate((element) => element.scrollTop > 0));
  await lanes.press('PageDown');
  await lanes.press('PageDown');
  await untilTipAt(await middleOf(), /Hitch at 0:01\.020/);
});
