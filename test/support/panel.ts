import { mkdtemp, readFile, realpath, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openWorkbench } from './workbench';

/** A VS Code on an empty folder, which `close` removes. */
export async function openScratchWorkbench(options = {}) {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'frame-stats-panel-')));
  const workbench = await openWorkbench({ folder, ...options });
  const close = () => workbench.close().then(() => rm(folder, { recursive: true, force: true }));
  return { workbench, folder, close };
}

export function figure(panel, name) {
  return panel.locator(name === 'frames' ? '[data-figure=frames]' : `[data-figure=${name}] .value`);
}

/** Waits until each named figure begins with its text. */
export async function untilFigures(panel, expected) {
  for (const [name, text] of Object.entries(expected)) {
    const hasText =
      text instanceof RegExp ? text : new RegExp(`^${String(text).replaceAll('.', '\\.')}($|[ ,])`);
    await figure(panel, name)
      .filter({ hasText })
      .waitFor()
      .catch(async () => {
        throw new Error(`${name} is "${await figure(panel, name).innerText()}", not ${text}.`);
      });
  }
}

/** Waits for the editor's line that has `code` to end in a note. */
export function untilNote(page, code, note) {
  return page.waitForFunction(
    ([code, note]) =>
      [...document.querySelectorAll('.view-line [class*=TextEditorDecorationType]')].some(
        (it) =>
          it.closest('.view-line').textContent.includes(code) &&
          note.test(getComputedStyle(it, '::after').content),
      ),
    [code, note],
  );
}

export async function figureValue(panel, name) {
  return parseFloat((await figure(panel, name).innerText()).replace(/^Selection: |,/g, ''));
}

export async function chooseWindow(panel, label) {
  await panel.getByRole('combobox', { name: 'Time window' }).click();
  await panel.getByRole('option', { name: label, exact: true }).click();
}

/** Waits until the tab's own content has come from the host. */
export async function openTab(panel, name) {
  await panel.getByRole('tab', { name }).click();
  await panel.getByRole('tabpanel', { name }).waitFor();
}

export function button(panel, name) {
  return panel.getByRole('button', { name, exact: true });
}

/** The page inside a webview, for running script in. */
export async function frameOf(panel) {
  return (await panel.locator('body').elementHandle()).ownerFrame();
}

/** The separate bars that the chart draws in the colour of a hitch, counted along their feet. */
const countSpikes = `(() => {
  const canvas = document.querySelector('.chart canvas');
  const { width, height } = canvas;
  const pixels = canvas.getContext('2d').getImageData(0, 0, width, height).data;
  const isRed = (at) => pixels[at + 3] > 40 && pixels[at] > 1.3 * pixels[at + 1] && pixels[at] > 1.1 * pixels[at + 2] && pixels[at + 1] < 130;
  let bars = 0;
  for (let y = height - 1; y >= 0 && bars === 0; y--) {
    for (let x = 1; x < width; x++) if (isRed(4 * (y * width + x)) && !isRed(4 * (y * width + x - 1))) bars++;
  }
  return bars;
})()`;

export async function untilSpikesDrawn(panel, count) {
  const frame = await frameOf(panel);
  const deadline = Date.now() + 30_000;
  for (
    let drawn;
    drawn !== count;
    drawn = await frame.evaluate(`new Promise(requestAnimationFrame).then(() => ${countSpikes})`)
  ) {
    if (Date.now() > deadline) throw new Error(`The chart has ${drawn} spikes, not ${count}.`);
  }
}

const axeSource = await readFile(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export async function seriousAxeFindings(panel) {
  const frame = await frameOf(panel);
  await frame.evaluate(`if (!window.axe) { ${axeSource} }; 0`);
  const { violations } = await frame.evaluate('axe.run(document.body, { preload: false })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, any }) => `${id}: ${html.slice(0, 160)} ${any[0]?.message ?? ''}`),
    );
}
