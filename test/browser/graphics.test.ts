import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { unpackProfile } from '../../protocol/profile';
import { unpackSpans } from '../../protocol/spans';
import { median } from '../../src/frames/search';
import { gpuTimerFlags } from '../support/browser';
import { plainGameDir, profilingHeader, watchPlainGame } from './plainGame';
import { lineOf, servePlainGame, useBrowser } from './sites';

const { openTab } = useBrowser(gpuTimerFlags);

/** Waits for the GPU times of frames, in ms, until `count` of them have one. */
function gpuTimesOf(watcher, frames, count = frames.length): Promise<number[]> {
  return watcher.until(() => {
    const times = frames.flatMap(
      ([start, duration]) =>
        watcher.notices('gpu').find(({ when }) => when >= start && when < start + duration) ?? [],
    );
    return times.length >= count && times.map(({ duration }) => duration / 1e6);
  });
}

const middle = (values: number[]) => median(Float64Array.from(values));

for (const kind of ['webgl', 'webgl2']) {
  test(`in ${kind}, each frame gets the GPU time of its own work, until the page times it itself`, async (t) => {
    const { tab, watcher, play } = await watchPlainGame(t, openTab);
    await play(`globalThis.gl = openGl('${kind}', 30); await run(3, () => fill(gl))`);
    const frames = await play('await run(16, (i) => fill(gl, i % 2 ? 16 : 1))');
    // A frame whose page was held up between its calls may get no time.
    const times = await Promise.all(
      [0, 1].map((odd) =>
        gpuTimesOf(
          watcher,
          frames.filter((_, i) => i % 2 === odd),
          4,
        ),
      ),
    );
    const [light, heavy] = times.map(middle);
    assert.ok(light > 0 && heavy > 2 * light, String(times));

    assert.ok((await tab.evaluate<number>('timeOnGpu(gl, () => fill(gl, 16), () => fill(gl))')) > light);
    const notice = await watcher.until(() => watcher.notices('unavailable').at(0));
    assert.deepEqual([notice.what, /page is using/.test(notice.reason)], ['gpu', true]);
    assert.deepEqual(tab.complaints, []);
  });

  test(`in ${kind}, a page gets the same pixels, results and errors, watched or not`, async (t) => {
    const { tab, watcher } = await watchPlainGame(t, openTab);
    const seen = await tab.evaluate(`observeGl('${kind}')`);
    const alone = await openTab(t, await servePlainGame(t));
    assert.deepEqual(seen, await alone.evaluate(`observeGl('${kind}')`));
    assert.ok(watcher.notices('gpu').length > 0);
  });
}

test('the time in which the GPU waits for the page is not GPU time', async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  await play('globalThis.gl = openGl(); await run(3, () => fill(gl))');
  const frames = await play('await run(3, () => { fill(gl); pickPixels(gl); hold(300); fill(gl); })');
  const times = await gpuTimesOf(watcher, frames, 1);
  assert.ok(Math.min(...times) < 150, String(times));
});

for (const [where, draw] of [
  ['between its frames', 'fill(gl, 4)'],
  ['inside its calls', '(fill(gl, 4), gl.flush(), floodWithCommands(gl))'],
]) {
  test(`with no timer, a page that the GPU holds up ${where} is seen to wait for it`, async (t) => {
    const { tab, watcher } = await watchPlainGame(t, openTab);
    await tab.evaluate(`{ const gl = openGl('webgl2', 300); gl.getExtension = () => null;
      void run(Infinity, () => ${draw}); }`);
    await watcher.until(() => {
      const waits = watcher
        .notices('spans')
        .flatMap(unpackSpans)
        .filter(({ activity }) => activity.kind === 'gpu');
      const waitedIn = ([start, length]) =>
        waits.reduce(
          (sum, { when, duration }) => (when >= start && when < start + length ? sum + duration : sum),
          0,
        );
      return watcher.frames.filter((frame) => waitedIn(frame) > frame[1] / 2).length >= 3;
    });
  });
}

test('in WebGPU, each frame gets the GPU time of its passes, and its draw calls', async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  await play('globalThis.gpu = await openGpu(30); await run(2, gpu.draw); await gpu.readRow()');
  const frames = await play('await run(12, (i) => { for (let n = i % 2 ? 16 : 1; n--; ) gpu.draw(); })');
  const times = await gpuTimesOf(watcher, frames);
  const [light, heavy] = [0, 1].map((odd) => middle(times.filter((_, i) => i % 2 === odd)));
  assert.ok(light > 0 && heavy > 2 * light, String(times));
  assert.equal(frames[1][2]?.counters?.['draw calls'], 16);
  const [bundled] = await play('await run(1, () => (gpu.drawBundle(50), gpu.draw()))');
  assert.equal(bundled[2]?.counters?.['draw calls'], 101);
});

test('in WebGPU, a page gets the same pixels, features and errors, watched or not', async (t) => {
  const { tab, watcher } = await watchPlainGame(t, openTab);
  const seen = await tab.evaluate('observeGpu()');
  await watcher.until(() => watcher.notices('gpu').length);
  const alone = await openTab(t, await servePlainGame(t));
  assert.deepEqual(seen, await alone.evaluate('observeGpu()'));
  assert.deepEqual(tab.complaints, alone.complaints);
});

test('where the browser has no timer, the viewer is told so, and gets no GPU time', async (t) => {
  const { watcher, play } = await watchPlainGame(t, openTab);
  await play(`const gl = openGl(); gl.getExtension = () => null; await run(10, () => fill(gl))`);
  assert.match(watcher.notices('unavailable')[0].reason, /no GPU timer/);
  assert.deepEqual(watcher.notices('gpu'), []);
});

test('draw calls and uploaded bytes are counted for each frame, over every canvas', async (t) => {
  const { play } = await watchPlainGame(t, openTab);
  await play(`Object.assign(globalThis, { a: openGl('webgl'), b: openGl() })`);
  const frames = await play(`
    const heap = new Uint16Array(1 << 20);
    b.bindTexture(b.TEXTURE_2D, b.createTexture());
    const steps = [
      () => (fill(a, 2), fill(b, 3), a.getExtension('ANGLE_instanced_arrays').drawArraysInstancedANGLE(4, 0, 3, 9)),
      () => {},
      () => (b.bufferData(b.ARRAY_BUFFER, 4096, b.STATIC_DRAW), b.bufferSubData(b.ARRAY_BUFFER, 0, heap, 8, 100)),
      () => b.texImage2D(b.TEXTURE_2D, 0, b.RGBA16F, 4, 2, 0, b.RGBA, b.HALF_FLOAT, heap, 16),
      () => b.texImage2D(b.TEXTURE_2D, 0, b.RGBA, b.RGBA, b.UNSIGNED_BYTE, new ImageData(10, 10)),
    ];
    await run(steps.length, (i) => steps[i]());`);
  assert.deepEqual(
    frames.map(([, , detail]) =>
      ['draw calls', 'uploaded bytes'].map((name) => detail?.counters?.[name]).join(),
    ),
    ['6,0', '0,0', '0,200', '0,64', '0,400'],
  );
});

test("graphics work that holds a frame is a stall at the game's line, and no stack holds a wrapper", async (t) => {
  const { tab, watcher, play } = await watchPlainGame(t, openTab, profilingHeader);
  watcher.live.setSampling(true);
  await play('globalThis.gl = openGl("webgl2", 2000)');
  const plants = [
    ['buildProgram(gl, 1, 2000); buildProgram(gl, 1, 2000)', { kind: 'shader', count: 4 }, 'LINK_STATUS'],
    ['uploadChunks(gl, 150)', { kind: 'upload', name: 'buffers', bytes: 150e6 }, 'chunk, gl.STATIC_DRAW'],
    ['fill(gl, 8); pickPixels(gl)', { kind: 'gpu', name: 'readPixels' }, 'gl.readPixels'],
  ] as const;
  for (const [code, expected, text] of plants) {
    const [, [start]] = await play(`await run(3, (i) => { if (i === 1) { ${code}; hold(20); } })`);
    const isIt = (stall) =>
      stall.when >= start && Object.keys(expected).every((key) => stall[key] === expected[key]);
    const { calls } = await watcher.until(() => watcher.notices('stall').find(isIt));
    assert.deepEqual(calls[0].line, (await lineOf(join(plainGameDir, 'webGl.js'), text))[1]);
  }
  await tab.evaluate('void run(Infinity, () => uploadChunks(gl, 5))');
  const profiles = watcher.notices('profile').length;
  await watcher.until(() => watcher.notices('profile').length > profiles + 1);
  const sampled = watcher.notices('profile').flatMap(unpackProfile);
  const urls = [...sampled, ...watcher.notices('stall')].flatMap(({ calls = [] }) =>
    calls.map(({ url }) => url),
  );
  assert.ok(urls.some((url) => url.endsWith('webGl.js')) && !urls.some((url) => url.endsWith('auto.js')));
});
