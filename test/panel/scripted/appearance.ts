import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stutteringAt430 } from '../../support/fakeGame';
import { hello } from '../../support/streams';
import { openTab, seriousAxeFindings } from '../../support/panel';
import { page, panel, showFreshTab, start, workbench } from './window';

const hostile = '<img src=x> $(bug) [a](command:workbench.action.quit) **b** \x1b[31m';
const site = { name: hostile, url: `/nowhere/${hostile}`, line: 1, column: 1 };

/** What shows that each tab has its content. */
const tabs = {
  Hitches: '.suspects',
  Distribution: '.curves',
  Zones: '.zones',
  Counters: '.counters',
  Controls: '.control',
};

async function eachTab(check) {
  for (const [tab, content] of Object.entries(tabs)) {
    await openTab(panel, tab);
    await panel.locator(content).first().waitFor();
    await check(tab);
  }
}

test('markup, icons and command links in any name stay text', async () => {
  const detail = ([when, ms]) => [
    when,
    ms,
    { work: ms / 2, zones: [[hostile, 0, ms / 2]], counters: { [hostile]: when } },
  ];
  const controls = [
    { name: hostile, kind: 'choice', value: hostile, choices: [hostile, 'b'] },
    { name: 'group/number', kind: 'number', value: 1, default: 2, min: 0, max: 5 },
    { name: 'group/on', kind: 'boolean', value: true },
    { name: 'text', kind: 'text', value: hostile },
    { name: 'colour', kind: 'color', value: '#ff8800' },
    { name: 'go', kind: 'action' },
  ];
  await showFreshTab();
  await start(
    hello({ name: hostile, sampling: true }),
    ...stutteringAt430(1).map(detail),
    { type: 'controls', controls },
    { type: 'stacks', when: 500, stacks: [{ duration: 18, samples: 5, calls: [site, site] }] },
    { type: 'zone', name: hostile, site },
    { type: 'mark', when: 100, label: hostile },
    { type: 'warning', message: hostile },
    { type: 'error', name: 'go', message: hostile },
    { type: 'freeze', when: 1000, duration: 900, calls: [{ ...site, name: '$(bug)' }] },
  );
  await eachTab(async () => assert.equal(await panel.locator('body img, body a').count(), 0));
  assert.equal(await panel.locator('.name').textContent(), hostile);

  const status = workbench.statusItem('Frozen');
  await status.hover();
  const tooltip = page.locator('.workbench-hover', { hasText: '<img src=x>' });
  await tooltip.waitFor();
  assert.equal(await status.locator('.codicon-bug').count(), 0);
  assert.equal(await tooltip.locator('a, img, .codicon-bug').count(), 0);

  await openTab(panel, 'Hitches');
  await panel.locator('.suspects .link').first().click();
  const failure = page.locator('.notification-toast', { hasText: 'no such file' });
  await failure.waitFor();
  assert.equal(await failure.locator('.notification-list-item-message a').count(), 0);
  await workbench.runCommand('Notifications: Clear All Notifications');
});

for (const [theme, kind] of [
  ['Default Light Modern', 'light'],
  ['Default High Contrast', 'high-contrast'],
  ['Default Dark Modern', 'dark'],
]) {
  test(`no tab has a serious fault of accessibility in the ${kind} theme`, async () => {
    await workbench.setSettings({ 'workbench.colorTheme': theme });
    await panel.locator(`body.vscode-${kind}`).waitFor();
    await eachTab(async (tab) => assert.deepEqual(await seriousAxeFindings(panel), [], tab));
  });
}
