import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { sdkDir } from '../../scripts/lib/paths.mjs';
import * as limits from '../../protocol/limits';
import { builtDir, cargo, compile, fixture, runProgram } from '../support/native';
import { ofType } from '../support/sdkGame';

const game = fixture('senders/game.c');
const [checked, threadChecked] = await Promise.all(
  ['address,undefined', 'thread'].map((kinds, i) =>
    compile('clang', fixture('native/calls.c'), `calls-${i}`, [
      '-D_DEFAULT_SOURCE',
      `-fsanitize=${kinds}`,
      '-fno-sanitize-recover=all',
    ]),
  ),
);

/** All that a case of calls.c sends, as `frame-stats record` would get it. It ends with exit() alone. */
async function linesOf(t, name, program = checked) {
  const streams = [];
  const recorder = createServer((socket) => streams.push(text(socket))).listen(0, '127.0.0.1');
  t.after(() => recorder.close());
  await once(recorder, 'listening');
  const run = runProgram(t, [program, name], { FRAME_STATS_RECORDER_PORT: String(recorder.address().port) });
  assert.equal(await run.exited, 0, run.stderr);
  const lines = (await Promise.all(streams))
    .join('')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const warnings = lines
    .filter(ofType('warning'))
    .map(({ message }) => message)
    .join('\n');
  return { lines, frames: lines.filter(Array.isArray), warnings };
}

test("an engine's own times, and GPU times, arrive as given; wrong ones are warnings", async (t) => {
  const { lines, frames, warnings } = await linesOf(t, 'engine_clock');
  assert.deepEqual(frames, [
    [1000e6, 10e6],
    [1010e6, 20e6, { gpu: 4e6 }],
  ]);
  assert.deepEqual(lines.filter(ofType('gpu')), [{ type: 'gpu', when: 1020e6, duration: 7.5e6 }]);
  assert.ok(lines.find(ofType('mark')).when >= 1030e6, "marks are on the engine's clock");
  assert.match(warnings, /frame_stats_record\(\) needs[^]*frame_stats_gpu\(\) needs/);
  assert.deepEqual([lines[0].name, lines[0].sampling], ['calls-0', false]);
  assert.match(lines.find(ofType('unavailable')).reason, /Set `sampling`/);
});

test('past a limit the rest is left out, with a warning, and no character is cut in two', async (t) => {
  const { lines, frames, warnings } = await linesOf(t, 'too_much');
  const [[, , { zones, counters }]] = frames;
  assert.equal(zones.length, limits.maxZoneNames);
  assert.deepEqual(
    [Object.keys(counters).length, counters[0], counters[1]],
    [limits.maxCounters - 1, undefined, 1.25],
  );
  assert.deepEqual(
    lines.filter(ofType('mark')).map(({ label }) => label),
    [`xxx${'é'.repeat(62)}`, ''],
  );
  assert.match(warnings, /too many names[^]*too many controls[^]*needs a name/);
});

test('a zone that is left open ends with the one around it, or with its frame', async (t) => {
  const { frames } = await linesOf(t, 'unbalanced');
  const [[across], [outer, inner]] = frames.map(([, , { zones }]) => zones.map(([, at, time]) => at + time));
  assert.deepEqual([across, inner], [frames[0][1], outer]);
  assert.ok(outer >= 2e6 && outer <= frames[1][1] - 2e6);
});

test('the threads of a pool get a track each, twice over, and share counters and marks', async (t) => {
  const { lines, frames, warnings } = await linesOf(t, 'pool', threadChecked);
  const jobs = {};
  for (const { name } of lines.filter(ofType('thread'))) jobs[name] = (jobs[name] ?? 0) + 1;
  assert.deepEqual(
    [jobs['worker'], jobs['worker 8'], Object.keys(jobs).length],
    [2000, 2000, limits.maxThreads],
  );
  assert.equal(
    frames.reduce((sum, [, , detail]) => sum + (detail?.counters.jobs ?? 0), 0),
    18_000,
  );
  assert.equal(lines.filter(ofType('mark')).length, 180);
  assert.match(warnings, /more than 8 threads/);
});

test('a thread that runs frames beside the game does not take its place, even in a long frame', async (t) => {
  const { frames, warnings } = await linesOf(t, 'two_loops', threadChecked);
  assert.deepEqual([frames.length, frames.filter(([, , detail]) => detail)], [21, []]);
  assert.match(warnings, /call frame_stats_thread\(\)/);
});

test('the loop passes to another thread and back while the first lives on', async (t) => {
  const { frames, warnings } = await linesOf(t, 'handover', threadChecked);
  const zones = frames.map(([, , detail]) => detail.zones[0][0]);
  assert.deepEqual([zones, warnings], [['first', 'stray', 'stray', 'stray', 'first'], '']);
});

test('it can be started again, and records nothing while it is stopped', async (t) => {
  const { lines, frames } = await linesOf(t, 'restart');
  const [first, second] = lines.filter(ofType('hello'));
  assert.ok(second.startedAt > first.startedAt);
  assert.deepEqual([frames.length, lines.filter(ofType('mark'))], [1, []]);
});

test("the reader of viewers' lines survives a seeded run of libFuzzer", async () => {
  const flags = ['-O1', '-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all'];
  const fuzzer = await compile('clang', fixture('native/fuzz.c'), 'fuzz', flags);
  const corpus = join(builtDir, 'corpus');
  await rm(corpus, { recursive: true, force: true });
  await mkdir(corpus);
  const values = {
    float: '-1.5e3',
    double: '0.25',
    int: '7',
    bool: 'true',
    color: '"#ff8800"',
    choice: '"low"',
    text: '"\\ud83c\\udfae\\n"',
    action: '[{"a":null}]',
  };
  for (const [name, value] of Object.entries(values)) {
    const requests = ['set', 'run', 'sample'].map(
      (type) => `{"type":"${type}","name":"${name}","value":${value},"on":true}\n`,
    );
    await writeFile(join(corpus, name), `{"type":"hello","protocol":1}\n${requests.join('')}`);
  }
  await outputOf(fuzzer, ['-seed=1', '-runs=20000', `-artifact_prefix=${builtDir}/`, corpus]);
  assert.ok((await readdir(corpus)).length > 100, 'it found many paths');
});

test('it is clean under more warnings: as C++, after other headers, and where it cannot sample', async () => {
  const flags = ['-fsyntax-only', '-Wno-unused-command-line-argument', '-Wshadow', '-Wconversion', '-Wundef'];
  await compile('clang++', game, 'unused', flags);
  await compile('clang', game, 'unused', [...flags, '-include', 'stdio.h', '-include', 'time.h']);
  await compile('clang', game, 'unused', [...flags, '-D_DEFAULT_SOURCE', '-U__linux__']);
});

for (const compiler of ['gcc', 'g++']) {
  test(`FRAME_STATS_DISABLED leaves nothing of it, under ${compiler}`, async () => {
    const object = await compile(compiler, fixture('native/disabled.c'), `disabled-${compiler}`, ['-c']);
    const symbols = await outputOf('nm', [object]);
    assert.deepEqual([/\bmain\b/.test(symbols), /frame_stats|fst_/.test(symbols)], [true, false]);
  });
}

test('the C is formatted', async () => {
  const paths = await readdir(join(sdkDir, 'c/src'), { recursive: true });
  const files = paths.filter((path) => path.endsWith('.h')).map((path) => join(sdkDir, 'c/src', path));
  await outputOf(await ensureCommand('clang-format', ['clang-format']), ['--dry-run', '--Werror', ...files]);
});

for (const crate of ['sdk/rust', 'examples/rust', 'test/fixtures/rust']) {
  test(`${crate} passes rustfmt and clippy`, async () => {
    await cargo(crate, 'fmt', '--check');
    await cargo(crate, 'clippy', '--release', '--', '-D', 'warnings');
  });
}
