import { execFile } from 'node:child_process';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import type { Page } from 'playwright-core';
import { sdkDir } from '../../scripts/lib/paths.mjs';
import { openBrowser } from '../../test/support/browser';
import { megabytes } from '../support/numbers';
import { writeProfiledGame } from '../support/profiledGame';
import { amount, atMost, type Row } from '../support/row';

const rounds = 3;
const cli = join(sdkDir, 'bin/frame-stats.js');
const parseLines = `for (const line of fs.readFileSync(process.argv[1], 'utf8').split('\\n')) line && JSON.parse(line)`;

/** Times each animation frame that the page asks for. Reading a pixel makes the browser finish the drawing. */
const timeRedraws = `{
  const request = requestAnimationFrame;
  window.redrawsMs = [];
  window.requestAnimationFrame = (draw) => request((now) => {
    const canvas = document.querySelector('.timeline canvas');
    const context = canvas.getContext('2d');
    let hasDrawn = false;
    context.setTransform = (...numbers) => ((hasDrawn = true), CanvasRenderingContext2D.prototype.setTransform.apply(context, numbers));
    const startMs = performance.now();
    draw(now);
    if (hasDrawn) context.getImageData(0, 0, 1, 1), redrawsMs.push(performance.now() - startMs);
  });
}`;

export default async function benchProfile(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-bench-'));
  const { page, close } = await openBrowser({ viewport: { width: 1400, height: 1000 } });
  try {
    return [await reportRow(folder), ...(await exportRows(folder, page)), await panningRow(folder, page)];
  } finally {
    await close();
    await rm(folder, { recursive: true, force: true });
  }
}

async function reportRow(folder: string): Promise<Row> {
  const path = join(folder, 'long.frames.ndjson');
  await writeProfiledGame(path, 1200);
  const oursMs = await quickestMs(() => node(cli, 'report', path, '--json'));
  const peerMs = await quickestMs(() => node('-e', parseLines, path));
  return atMost(3, oursMs / peerMs, '×', {
    what: `\`report\` of twenty minutes with a profile, ${amount(megabytes((await stat(path)).size), 'MB')}`,
    ours: amount(oursMs, 'ms'),
    peer: `JSON.parse of its lines ${amount(peerMs, 'ms')}`,
  });
}

async function exportRows(folder: string, page: Page): Promise<Row[]> {
  const path = await exportedGame(join(folder, 'ten-minutes'), 600);
  const openMs = await quickestMs(async () => {
    await page.goto(pathToFileURL(path).href);
    await page.locator('.chart canvas').waitFor();
  });
  return [
    atMost(5, megabytes((await stat(path)).size), 'MB', {
      what: 'Ten minutes with a profile, as a web page',
      ours: '',
    }),
    atMost(2000, openMs, 'ms', { what: 'The same: opening it', ours: '' }),
  ];
}

/** Every lane is open, and half a second is in view, so that most boxes are a few pixels wide. */
async function panningRow(folder: string, page: Page): Promise<Row> {
  await page.goto(pathToFileURL(await exportedGame(join(folder, 'threads'), 20, 15)).href);
  await page.getByRole('tab', { name: 'Timeline' }).click();
  for (let thread = 15; thread > 0; thread--) {
    await page.getByRole('button', { name: `worker ${thread}`, exact: true, expanded: false }).click();
    await page.getByRole('button', { name: `worker ${thread}`, exact: true, expanded: true }).waitFor();
  }
  const lanes = page.locator('.timeline .lanes');
  for (const key of '--') await lanes.press(key);
  await page.evaluate(timeRedraws);
  for (let press = 0; press < 100; press++) await lanes.press(press % 20 < 10 ? 'd' : 'a', { delay: 20 });
  const redrawsMs = (await page.evaluate<number[]>('redrawsMs')).sort((a, b) => a - b);
  return atMost(16, redrawsMs[Math.floor(0.95 * redrawsMs.length)], 'ms', {
    what: 'Panning the timeline with 16 threads: p95 of a redraw',
    ours: `median ${amount(redrawsMs[redrawsMs.length >> 1], 'ms')} of ${redrawsMs.length}`,
  });
}

async function exportedGame(name: string, seconds: number, otherThreads?: number): Promise<string> {
  await writeProfiledGame(`${name}.frames.ndjson`, seconds, otherThreads);
  await node(cli, 'export', `${name}.frames.ndjson`, `${name}.html`);
  return `${name}.html`;
}

function node(...args: string[]): Promise<unknown> {
  return promisify(execFile)(process.execPath, args, { maxBuffer: 1 << 28 });
}

/** Other programs only ever add time, so the quickest round is the truest. */
async function quickestMs(work: () => Promise<unknown>): Promise<number> {
  let leastMs = Infinity;
  for (let round = 0; round < rounds; round++) {
    const startMs = performance.now();
    await work();
    leastMs = Math.min(leastMs, performance.now() - startMs);
  }
  return leastMs;
}
