import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { openCapture } from '../../../src/captures/open';
import { LiveGame } from '../../../src/liveGame/liveGame';
import { figures, run, scratch } from '../../support/captures';
import { rootDir, runNode } from '../../support/sdkGame';

const bin = join(rootDir, 'sdk/bin/frame-stats.js');
const header = 'Application,ProcessID,SwapChainAddress,TimeInMs,MsBetweenPresents,MsGPUBusy\r\n';

function rows(from, count, ms) {
  return Array.from(
    { length: count },
    (_, i) => `kart.exe,12,0xA,${(from + i) * ms},${ms},${ms / 2}\r\n`,
  ).join('');
}

async function follow(t, ...source) {
  const command = runNode(t, [bin, 'follow', ...source, '--port', '0']);
  const signal = AbortSignal.timeout(120_000);
  const next = (emitter, what) =>
    once(emitter, 'data', { signal }).catch(() => assert.fail(`Waited for ${what}.`));
  while (!/port \d+/.test(command.stderr)) await next(command.child.stderr, 'the port');
  const live = new LiveGame({ load: () => [], save() {} });
  t.after(() => live.disconnect());
  const view = () => live.connect({ ports: [Number(/port (\d+)/.exec(command.stderr)[1])] });
  const untilFrames = async (count) => {
    while (live.session.timeline.endIndex < count) await next(live, `frame ${count}`);
  };
  return { command, live, view, untilFrames };
}

test('a pipe in UTF-16 is a live game, with its name and GPU time, until it ends', async (t) => {
  const { command, live, view, untilFrames } = await follow(t, '-');
  view();
  command.child.stdin.write(Buffer.from(`\ufeff${header}${rows(1, 100, 10)}`, 'utf16le'));
  await untilFrames(90);
  assert.deepEqual([live.session.hello.name, live.session.timeline.gpuAt(50)], ['kart.exe', 5]);
  command.child.stdin.end();
  await untilFrames(100);
  assert.equal(await command.exited, 0, command.stderr);
});

test('the first viewer gets a long file whole, however late it comes', async (t) => {
  const path = scratch('long.csv', header + rows(1, 100_000, 2));
  const { command, live, view, untilFrames } = await follow(t, path);
  const opened = await openCapture(path);
  view();
  await untilFrames(99_900);
  command.child.kill('SIGINT');
  await untilFrames(100_000);
  assert.deepEqual(figures(live), figures(opened));
  assert.equal(await command.exited, 0, command.stderr);
});

test('a file is waited for, and begins a run each time that it is truncated or replaced', async (t) => {
  const path = scratch('late.csv');
  const { live, view, untilFrames } = await follow(t, path);
  view();
  writeFileSync(path, header + rows(1, 100, 10));
  await untilFrames(90);
  appendFileSync(path, `kart.exe,12,0xA,,oops,\r\n${rows(101, 100, 10)}`);
  await untilFrames(190);
  assert.match(live.session.warnings.list().join(), /rows are skipped, because the frame time is missing/);
  // Longer than what it replaces, so that its size gives nothing away.
  writeFileSync(path, header + rows(1, 400, 20));
  await untilFrames(590);
  renameSync(scratch('next.csv', header + rows(1, 100, 40)), path);
  await untilFrames(690);
  const { runs, timeline } = live.session;
  assert.deepEqual(
    runs.map(({ firstIndex }) => [firstIndex, timeline.durationAt(firstIndex)]),
    [
      [0, 10],
      [200, 20],
      [600, 40],
    ],
  );
});

test("a folder's newest log is followed, and then each log that appears, but no summary", async (t) => {
  const folder = scratch('logs');
  mkdirSync(folder);
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('kart_2.csv', header + rows(1, 100, 10));
  write('kart_9.csv', header + rows(1, 100, 99));
  utimesSync(join(folder, 'kart_9.csv'), 1, 1);
  write('kart_2_summary.csv', '0.1% Min FPS,1% Min FPS\n1,2\n');
  const { command, live, view, untilFrames } = await follow(t, folder);
  view();
  await untilFrames(90);
  write('kart_3.csv', header + rows(1, 100, 20));
  await untilFrames(190);
  const { runs, timeline } = live.session;
  assert.deepEqual(
    runs.map(({ firstIndex }) => [firstIndex, timeline.durationAt(firstIndex)]),
    [
      [0, 10],
      [100, 20],
    ],
  );
  assert.doesNotMatch(command.stderr, /warning/);
});

test("a command's output is live while the command runs", async (t) => {
  const writes = `process.stdout.write(${JSON.stringify(header + rows(1, 100, 10))});`;
  // It ends when its reader does, as a tool does that writes to a closed pipe.
  const tool = scratch('tool.cjs', `${writes} setInterval(() => process.stdout.write('\\n'), 100);`);
  const { command, view, untilFrames } = await follow(t, '--command', `"${process.execPath}" "${tool}"`);
  view();
  await untilFrames(90);
  command.child.kill('SIGINT');
  assert.equal(await command.exited, 0, command.stderr);
});

test('what cannot be followed is refused, with the reason', async () => {
  for (const [path, reason] of [
    [scratch('notes.txt', 'no frames here\n'.repeat(200)), /Cannot follow .*notes\.txt/],
    [scratch('log.csv.gz', gzipSync(header)), /compressed file cannot be followed/],
    [join(scratch('nowhere'), 'log.csv'), /no such file or folder/],
  ] as const) {
    const { code, stderr } = await run(process.execPath, [bin, 'follow', path, '--port', '0']);
    assert.equal(code, 2, stderr);
    assert.match(stderr, reason);
  }
});
