import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { CDPSession, Page } from 'playwright-core';
import { type GameMessage, profileForm } from '../../protocol/messages';
import { StatsClient } from '../../src/statsClient';
import { openBrowser } from '../../test/support/browser';
import { freePort } from '../../test/support/relay';
import { median } from '../support/numbers';
import { amount, atMost, type Row } from '../support/row';
import { sceneFiles } from '../support/scenes';

const bin = join(import.meta.dirname, '../../sdk/bin/frame-stats.js');
const rounds = 5;

/** Long enough to hold a whole burst of our trace, and the change to the next. */
const measuredMs = 3500;
const settleMs = 700;

/** What the Performance panel records by default. */
const panelCategories = [
  ...['blink.console', 'blink.user_timing', 'cppgc', 'devtools.timeline', 'loading', 'v8', 'v8.execute'],
  ...['screenshot', 'timeline', 'timeline.frame', 'timeline.stack'].map(
    (name) => `disabled-by-default-devtools.${name}`,
  ),
  ...['compile', 'cpu_profiler'].map((name) => `disabled-by-default-v8.${name}`),
];

/** Most of the meshes are out of view, since a software GPU falls behind on more than a few hundred draw calls. */
const scenePage = `<script type="module">
import * as THREE from '/three.module.js';
const renderer = new THREE.WebGLRenderer();
renderer.setSize(16, 16);
const [scene, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera()];
const [geometry, material] = [new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial()];
for (let i = 0; i < 6000; i++)
  scene.add(new THREE.Mesh(geometry, material).translateX(i % 30 ? 900 : 0).translateZ(-10 - (i * 7) % 100));
function draw() {
  for (const mesh of scene.children) mesh.rotation.z += 0.01;
  renderer.render(scene, camera);
}
globalThis.drawsMs = [];
requestAnimationFrame(function loop() {
  const startMs = performance.now();
  draw();
  drawsMs.push(performance.now() - startMs);
  requestAnimationFrame(loop);
});
</script>`;

interface SceneCost {
  /** The CPU time of the page's main thread, for each frame. */
  threadMs: number;
  medianDrawMs: number;
}

const middle = (values: number[]) => median(Float64Array.from(values));

/**
 * Two loads of three.js differ by a quarter, so each round measures one page in turn: alone, under Chrome's
 * recording, alone again, and under `run --attach`, which does to a page all that `--url` does.
 */
export default async function benchDrivenBrowser(): Promise<Row[]> {
  const debuggingPort = await freePort();
  const { browser, close } = await openBrowser({ args: [`--remote-debugging-port=${debuggingPort}`] });
  const results: Awaited<ReturnType<typeof measureRound>>[] = [];
  try {
    for (let round = 0; round < rounds; round++) {
      const page = await browser.newPage();
      results.push(await measureRound(page, debuggingPort));
      await page.close();
    }
  } finally {
    await close();
  }
  const [aloneMs, panelMs, oursMs, allocationsPercent] = (
    ['aloneMs', 'panelMs', 'oursMs', 'allocationsPercent'] as const
  ).map((key) => middle(results.map((result) => result[key])));
  return [
    atMost(1 / 3, oursMs / panelMs, '×', {
      what: `Main-thread CPU time that a driven browser adds to a three.js frame of ${amount(aloneMs, 'ms')}`,
      ours: amount(oursMs, 'ms'),
      peer: `Chrome's Performance recording ${amount(panelMs, 'ms')}`,
    }),
    atMost(5, allocationsPercent, '%', {
      what: "Sampling a page's allocations, added to the same median frame",
      ours: `${amount(allocationsPercent, '%')} more`,
    }),
  ];
}

async function measureRound(page: Page, debuggingPort: number) {
  await page.route('**/*', (route) => {
    const body = sceneFiles[new URL(route.request().url()).pathname as keyof typeof sceneFiles];
    // Isolation makes the page's clock step by 5 µs rather than 100.
    const headers = {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    };
    return route.fulfill({
      body: body ?? scenePage,
      contentType: body ? 'text/javascript' : 'text/html',
      headers,
    });
  });
  await page.goto('http://127.0.0.1/');
  await page.waitForFunction('globalThis.drawsMs?.length > 120', null, { polling: 500 });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const measure = () => costOf(page, session);

  const before = await measure();
  await session.send('Tracing.start', {
    transferMode: 'ReturnAsStream',
    streamFormat: 'proto',
    traceConfig: { includedCategories: panelCategories, excludedCategories: ['*'] },
  });
  const underPanel = await measure();
  await Promise.all([
    new Promise((done) => session.once('Tracing.tracingComplete', done)),
    session.send('Tracing.end'),
  ]);
  const after = await measure();
  const [underOurs, withAllocations] = await measureDriven(debuggingPort, measure);
  const aloneMs = (before.threadMs + after.threadMs) / 2;
  return {
    aloneMs,
    panelMs: underPanel.threadMs - aloneMs,
    oursMs: underOurs.threadMs - aloneMs,
    allocationsPercent: 100 * (withAllocations.medianDrawMs / underOurs.medianDrawMs - 1),
  };
}

/** With a viewer that asks for samples, and then for allocations too. */
async function measureDriven(debuggingPort: number, measure: () => Promise<SceneCost>): Promise<SceneCost[]> {
  const port = await freePort();
  const cli = spawn(process.execPath, [bin, 'run', '--attach', `${debuggingPort}`, '--port', `${port}`]);
  const kinds = new Set<string>();
  const onMessage = (message: GameMessage) =>
    'type' in message && kinds.add(message.type === 'profile' ? (message.unit ?? 'profile') : message.type);
  const client = new StatsClient(
    { ports: [port], retryMs: 50 },
    { onMessage, onSkip() {}, onDisconnect() {} },
  );
  const measureWith = async (allocations: boolean, kind: string) => {
    for (const deadlineMs = performance.now() + 30_000; !kinds.has(kind); await delay(200)) {
      if (performance.now() > deadlineMs) throw new Error(`The viewer never got a ${kind} message.`);
      client.send({ type: 'sample', on: true, form: profileForm, allocations });
    }
    return measure();
  };
  try {
    return [await measureWith(false, 'profile'), await measureWith(true, 'bytes')];
  } finally {
    client.close();
    if (cli.kill()) await once(cli, 'exit');
  }
}

async function costOf(page: Page, session: CDPSession): Promise<SceneCost> {
  const threadMs = async () => {
    const { metrics } = await session.send('Performance.getMetrics');
    return 1000 * Number(metrics.find(({ name }) => name === 'ThreadTime')?.value);
  };
  await delay(settleMs);
  const [startMs] = await Promise.all([threadMs(), page.evaluate('drawsMs.length = 0')]);
  await delay(measuredMs);
  await page.waitForFunction('drawsMs.length > 60', null, { polling: 500 });
  const [endMs, drawsMs] = await Promise.all([threadMs(), page.evaluate<number[]>('drawsMs')]);
  return { threadMs: (endMs - startMs) / drawsMs.length, medianDrawMs: middle(drawsMs) };
}
