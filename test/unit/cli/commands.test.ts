import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readFileSync } from 'node:fs';
import sdk from '../../../sdk/package.json';
import { seededRandom } from '../../../src/frames/compare/random';
import { scratch, version1Recording } from '../../support/captures';
import { cli } from '../../support/cli';

async function json(...args: string[]): Promise<Record<string, unknown>> {
  return JSON.parse((await cli(...args, '--json')).stdout) as Record<string, unknown>;
}

function tableOf(frames: number, frameMs: (frame: number) => number): string {
  return scratch(
    'run.csv',
    ['frame_time_ms', ...Array.from({ length: frames }, (_, frame) => frameMs(frame)), ''].join('\n'),
  );
}

const random = seededRandom(430);
const smooth = tableOf(12_900, () => 2.1 + 0.4 * random());
const stuttering = tableOf(12_900, (frame) => (frame % 645 === 300 ? 18 : 2.1 + 0.4 * random()));

test('430 FPS with twenty 18 ms frames passes --min-fps 55 and fails --max-hitches 3', async () => {
  assert.equal((await cli('check', stuttering, '--min-fps', '55')).code, 0);
  const { code, stdout } = await cli('check', stuttering, '--max-hitches', '3');
  assert.equal(code, 1);
  assert.match(stdout, /Missed --max-hitches 3 by 17\./);
});

test('check names each missed budget and by how much, and meets one that is equalled', async () => {
  const path = tableOf(600, () => 1000 / 60);
  const { misses, passed } = await json(
    'check',
    path,
    '--min-fps',
    '60',
    '--min-low1',
    '70',
    '--max-p99',
    '10',
  );
  assert.deepEqual(
    [passed, misses],
    [false, ['Missed --min-low1 70 by 10 FPS.', 'Missed --max-p99 10 by 6.667 ms.']],
  );
});

test('check fails on a run that is worse than its baseline or too short to judge, and passes a better one', async () => {
  const worse = await cli('check', stuttering, '--baseline', smooth);
  assert.equal(worse.code, 1);
  assert.match(worse.stdout, /Hitches:\sworse\sthan\s--baseline\sby/);
  assert.equal(
    (
      await cli(
        'check',
        tableOf(5, () => 2),
        '--baseline',
        smooth,
      )
    ).code,
    1,
  );
  assert.equal((await cli('check', smooth, '--baseline', stuttering)).code, 0);
});

test('report --json has the figures and warnings at its top level', async () => {
  const report = await json('report', version1Recording);
  assert.deepEqual(Object.keys(report).slice(0, 10), [
    ...['frames', 'averageFps', 'p50Ms', 'p95Ms', 'p99Ms', 'maxMs'],
    ...['low1PercentFps', 'low01PercentFps', 'hitches', 'warnings'],
  ]);
  assert.deepEqual([report.frames, report.maxMs, report.hitches], [10, 600, 3]);
});

test('report prints figures, a chart, causes and zones without colour to a pipe, and warnings to stderr', async () => {
  const { code, stdout, stderr } = await cli('report', version1Recording);
  assert.equal(code, 0);
  assert.match(stdout, /13\.8 FPS.*█.*findPath.*ai\.js:41.*mix \(audio\)/s);
  assert.ok(!stdout.includes('\x1b') && !stdout.includes('dropped'));
  assert.match(stderr, /warning: The game dropped 120 frames/);
});

test('--skip leaves out the warm-up, and --target-fps sets the budget', async () => {
  const path = tableOf(110, (frame) => (frame < 10 ? 100 : 10));
  const { frames, averageFps } = await json('report', path, '--skip', '1');
  assert.deepEqual([frames, averageFps], [100, 100]);
  assert.equal((await json('report', stuttering, '--target-fps', '30')).hitches, 0);
});

test('compare exits 0 whatever it finds, and prints it as a table, Markdown or JSON', async () => {
  const { code, stdout } = await cli('compare', smooth, stuttering);
  assert.equal(code, 0);
  assert.match(stdout, /Worse: .*hitches.*p99\.9.*One run a side/s);
  assert.match(
    (await cli('compare', smooth, stuttering, '--markdown')).stdout,
    /^\| Hitches\/min \|.*\*\*worse\*\* \|$/m,
  );
  assert.equal((await json('compare', stuttering, smooth)).verdict, 'better');
});

test('export writes by extension, and replaces a file only with --force', async () => {
  const out = scratch('out.csv', 'old');
  assert.equal((await cli('export', stuttering, out)).code, 2);
  assert.equal(readFileSync(out, 'utf8'), 'old');
  const { code, stdout } = await cli('export', stuttering, out, '--force');
  assert.deepEqual([code, stdout], [0, '']);
  assert.equal((await json('report', out)).hitches, 20);
  assert.match((await cli('export', out, out, '--force')).stderr, /being read/);
});

test('terminal escapes and Markdown in a name stay text', async () => {
  const name = '\x1b]0;x\x07\x9b\u202e [a](command:b) <img> |`\n# @all';
  const lines = [
    { type: 'hello', protocol: 1, name, unit: 'ms' },
    { type: 'warning', message: name },
    [0, 8, { zones: [[name, 0, 1]] }],
  ];
  const path = scratch('names.ndjson', lines.map((line) => JSON.stringify(line)).join('\n'));
  for (const flags of [[], ['--json'], ['--markdown']]) {
    const { stdout, stderr } = await cli('report', path, ...flags);
    assert.doesNotMatch((stdout + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
  }
  assert.equal((await json('report', path)).name, name);
  assert.doesNotMatch((await cli('report', path, '--markdown')).stdout, /\[a\]|(?<!\\)<img|@all|\|`/);
});

test("a game's text cannot start a CI runner's command, wherever a line is wrapped", async () => {
  const name = '::error::x ##[error]y ##vso[task.complete] ##teamcity[z]';
  const calls = [{ name: `${'word '.repeat(9)}${'::error::a '.repeat(6)}`, url: 'a.js', line: 1, column: 1 }];
  const lines = [
    { type: 'hello', protocol: 1, name, unit: 'ms' },
    { type: 'warning', message: name },
    [0, 8, { zones: [[name, 0, 1]] }],
    { type: 'freeze', when: 8, duration: 5000, calls },
  ];
  const path = scratch('names.ndjson', lines.map((line) => JSON.stringify(line)).join('\n'));
  for (const flags of [[], ['--json'], ['--markdown']]) {
    const { stdout, stderr } = await cli('report', path, ...flags);
    assert.match(stdout, /teamcity/);
    assert.doesNotMatch(stdout + stderr, /^\s*::|##\w*\[/m);
  }
  assert.equal((await json('report', path)).name, name);
});

const badUses: [what: string, args: string[], message: RegExp][] = [
  ['no command', [], /Usage/],
  ['an unknown flag', ['report', smooth, '--jsno'], /unknown option/],
  ['two kinds of output', ['report', smooth, '--json', '--markdown'], /cannot be used with/],
  ['a missing file', ['report', scratch('absent.csv')], /no such file/],
  ['a comparison with one side', ['compare', '--before', smooth], /Give two captures/],
  ['a check with no file', ['check', '--baseline', smooth], /Name the file/],
  ['a check with no budget', ['check', smooth], /nothing to check/],
  ['an empty limit', ['check', smooth, '--min-fps', ''], /Give a number/],
  ['a check of an empty capture', ['check', tableOf(0, () => 0), '--max-hitches', '3'], /no frames/],
  ['a --skip past the end', ['check', smooth, '--max-hitches', '3', '--skip', '999'], /leaves no frames/],
];

for (const [what, args, message] of badUses) {
  test(`${what} exits 2 with the cause on stderr`, async () => {
    const { code, stdout, stderr } = await cli(...args);
    assert.deepEqual([code, stdout], [2, '']);
    assert.match(stderr, message);
  });
}

test('--version prints the version of the package', async () => {
  assert.deepEqual(await cli('--version'), { code: 0, stdout: `${sdk.version}\n`, stderr: '' });
});
