import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, chooseWindow, openTab, untilFigures } from '../../support/panel';
import { hello } from '../../support/streams';
import { hitchIn, panel, showFreshTab, start, startAnother, steady, workbench } from './window';

const fog = { type: 'controls', controls: [{ name: 'fog', kind: 'number', value: 1 }] };
const counted = (name, frames) => frames.map((frame) => [...frame, { counters: { [name]: 7 } }]);
const untilNamed = (hasText) => panel.locator('.game .name', { hasText }).waitFor();

async function choose(name) {
  await panel.locator('.chooser').click();
  await workbench.answerQuickInput(name);
  await untilNamed(name);
}

test('each game keeps its own history while another is shown, and after it has ended', async () => {
  await showFreshTab();
  const kart = await start(
    hello({ name: 'kart' }),
    fog,
    ...steady(100, 20),
    { type: 'value', name: 'fog', value: 0, when: 2000 },
    ...hitchIn({ name: 'steer', url: 'kart.js', line: 3 }, 2000),
  );
  await untilNamed('kart');
  await chooseWindow(panel, 'Whole run');
  const server = await startAnother(hello({ name: 'lobby' }), ...steady(50, 5));
  await untilNamed('lobby');
  await untilFigures(panel, { frames: '50', hitches: '0' });
  await kart.send(...steady(98, 10, 3100));

  await choose('kart');
  await untilFigures(panel, { frames: '300' });
  assert.equal(await panel.getByRole('combobox', { name: 'Run' }).count(), 0);
  await openTab(panel, 'Hitches');
  await panel.locator('.causes', { hasText: 'steer' }).waitFor();
  await openTab(panel, 'Controls');
  await panel.locator('.control', { hasText: /fog.*0: 20\.0 ms → 10\.\d ms/ }).waitFor();

  await server.quit();
  await choose('lobby');
  await untilFigures(panel, { frames: '50' });
  await panel.getByText('Ended').waitFor();
});

test('an earlier run has its own counters, changes, warnings and clock', async () => {
  const startedAt = new Date(2030, 0, 1, 9, 30).getTime();
  await start(
    hello({ name: 'golf', startedAt }),
    fog,
    { type: 'warning', message: 'Said in the first run.' },
    ...counted('balls', steady(100, 20)),
    { type: 'value', name: 'fog', value: 0, when: 2000 },
    ...counted('balls', steady(100, 10, 2000)),
    hello({ name: 'golf', startedAt: startedAt + 60_000 }),
    { type: 'warning', message: 'Said in the second run.' },
    ...counted('holes', steady(40, 5)),
  );
  await untilFigures(panel, { frames: '40' });
  await openTab(panel, 'Counters');
  await panel.locator('.counters', { hasText: 'holes', hasNotText: 'balls' }).waitFor();
  assert.match(await panel.locator('.warnings').innerText(), /^Said in the second run\. Show log/);

  await panel.getByRole('combobox', { name: 'Run' }).click();
  await panel.getByRole('option', { name: 'Run 1, 09:30:00' }).click();
  await untilFigures(panel, { frames: /^200 frames, 0:00\.0 to 0:03\.0/ });
  await panel.locator('.counters', { hasText: 'balls', hasNotText: 'holes' }).waitFor();
  assert.match(await panel.locator('.warnings').innerText(), /^Said in the first run\. Show log/);
  await openTab(panel, 'Controls');
  await panel.getByText('fog 0: 20.0 ms → 10.0 ms').waitFor();
  await button(panel, 'Back to live').click();
  await panel.locator('.hint', { hasText: 'stats.control' }).waitFor();
});
