import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { openBrowser } from '../support/browser';
import { scratch } from '../support/captures';
import { exportPage } from '../support/exportedPage';
import { openTab, seriousAxeFindings, untilFigures } from '../support/panel';
import { profiledRun } from '../support/profiled';
import { hello } from '../support/streams';

const markup = '</script><img src=x onerror="window.ran=1"><!--';
const { page, cspViolations, close } = await openBrowser({ viewport: { width: 1100, height: 700 } });
after(close);

const [requests, errors] = [[], []];
page.on('request', (request) => requests.push(request.url()));
page.on('pageerror', (error) => errors.push(error.message));
const path = await exportPage([
  hello({ name: markup }),
  ...profiledRun(6000, { url: `${markup}.js` }),
  { type: 'mark', when: 100, label: markup },
]);

test('an exported page shows every tab of the run, asks for nothing, and keeps text as text', async () => {
  await page.goto(pathToFileURL(path).href);
  await untilFigures(page, { frames: '6,000' });
  assert.equal(await page.title(), `${markup} · Frame Stats`);
  for (const tab of await page.getByRole('tab').all()) {
    await tab.click();
    await page.getByRole('tabpanel').locator('*').first().waitFor({ state: 'attached' });
  }
  await openTab(page, 'Profile');
  await page.locator('.functions tr', { hasText: /findPaths.*4\.40/ }).click();
  await page.locator('.toast', { hasText: `${markup}.js:8` }).waitFor();
  assert.equal(await page.getByRole('button', { name: /^(Export|Compare)$/ }).count(), 0);
  assert.equal(await page.locator('img').count(), 0);
  assert.deepEqual([requests, errors, cspViolations], [[pathToFileURL(path).href], [], []]);
});

test("it follows the system's light and dark, and can be read in both", async () => {
  for (const [colorScheme, background] of [
    ['dark', 'rgb(31, 31, 31)'],
    ['light', 'rgb(255, 255, 255)'],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`body.vscode-${colorScheme}`).waitFor();
    assert.equal(await page.evaluate('getComputedStyle(document.body).backgroundColor'), background);
    assert.deepEqual(await seriousAxeFindings(page), []);
  }
});

test('a page whose recording is damaged says so', async () => {
  const damaged = scratch('damaged.html');
  writeFileSync(damaged, readFileSync(path, 'utf8').replace(/(data-recording>.{40}).{8}/, '$1AAAAAAAA'));
  await page.goto(pathToFileURL(damaged).href);
  await page.getByRole('alert').filter({ hasText: 'damaged' }).waitFor();
});
