import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { run, scratch } from '../../support/captures';
import { cli } from '../../support/cli';
import { FakeGame } from '../../support/fakeGame';
import { rootDir } from '../../support/sdkGame';
import { frames, hello, repeat, textOf } from '../../support/streams';

async function json(...args) {
  const { code, stdout } = await cli(...args, '--json');
  return { code, ...JSON.parse(stdout) };
}

const steady = (count, ms, when = 0) =>
  frames(
    repeat(count, () => ms),
    when,
  );
const recording = (...lines) => scratch('run.frames.ndjson', textOf([hello(), ...lines]));
const freeze = (duration) => {
  const calls = [{ name: 'findPath', url: 'src/world.js', line: 8, column: 1 }];
  return { type: 'freeze', when: 4800, duration, calls };
};

/** Two programs that both draw for five seconds. */
function twoPrograms(kartMs, videoMs) {
  const rows = Object.entries({ 'kart.exe,12,0xA': kartMs, 'video.exe,40,0xB': videoMs })
    .flatMap(([key, ms]) => repeat(Math.round(5000 / ms), (i) => [key, ((i + 1) * ms) / 1000, ms]))
    .sort((a, b) => a[1] - b[1]);
  const header = 'Application,ProcessID,SwapChainAddress,TimeInSeconds,MsBetweenPresents';
  return scratch('capture.csv', [header, ...rows, ''].join('\n'));
}

const good = recording(...steady(300, 16));
const hung = recording(...steady(300, 16), freeze(20_000));
const slowToQuit = recording(...steady(300, 16), freeze(750));
const twoRuns = recording(...steady(600, 40), hello(), ...steady(600, 10));
const falseStart = recording(...steady(3, 100), hello(), ...steady(1000, 10));
const stopped = recording(...steady(120, 0));
const polled = scratch(
  'log.csv',
  ['time_s,fps,frame_time_ms', ...repeat(120, (i) => `${i},${i % 2 ? '200,5' : '40,25'}`), ''].join('\n'),
);
const mostlyDropped = recording(...steady(50, 10), { type: 'dropped', frames: 900 }, ...steady(50, 10, 9500));
const restarts = (count, slowAt) =>
  recording(
    ...repeat(count, (run) => [...(run ? [hello()] : []), ...steady(20, run === slowAt ? 40 : 10)]).flat(),
  );
const takes = (...times) => times.map((ms) => recording(...steady(300, ms)));
const [kartAt55, kartAt30] = [twoPrograms(18, 16), twoPrograms(33, 16)];

const checks: [what: string, args: string[], code: number, says: RegExp][] = [
  ['a good run', [good, '--min-fps', '59,94', '--max-slow', '0%'], 0, /game, run 1 of 1, 0:00\.0 to 0:04\.8/],
  ['a slow run with no hitches', [good, '--target-fps', '144', '--max-slow', '5'], 1, /--max-slow 5 by 95%/],
  ['a run that hangs', [hung, '--min-fps', '30'], 1, /freeze of 20\.0 s in findPath/],
  ['a run that hangs, less its last second', [hung, '--min-fps', '30', '--until', '-1'], 1, /freeze/],
  ['a slow exit that is left out', [slowToQuit, '--min-fps', '30', '--until', '-1'], 0, /to 0:04\.5/],
  ['a bad run beside a good one', [twoRuns, '--min-fps', '30'], 1, /Run 1 missed --min-fps 30 by 5 FPS/],
  ['the good one alone', [twoRuns, '--min-fps', '30', '--run', '2'], 0, /run 2 of 2/],
  [
    'one run of two against a baseline of one',
    [twoRuns, '--baseline', good, '--run', '2'],
    0,
    /tolerance 3%/,
  ],
  ['a run that is not there', [twoRuns, '--min-fps', '30', '--run', '3'], 2, /has 2 runs/],
  ['a run after a false start', [falseStart, '--min-fps', '30'], 0, /blend 2 runs/],
  ['a slow run among many short ones', [restarts(100, 7), '--min-fps', '30'], 1, /Run 8 missed/],
  ['a slow run that is past the limit on runs', [restarts(300, 7), '--min-fps', '30'], 2, /45 oldest runs/],
  ['a baseline that is named before the file', ['--baseline', ...takes(16, 20)], 1, /Worse: 16\.0 → 20\.0/],
  [
    'several runs a side',
    [...takes(17.5, 17.6), '--baseline', ...takes(16, 16.1, 15.9)],
    1,
    /3 runs.*Worse/s,
  ],
  [
    'a run within the spread of its baselines',
    [...takes(17), '--baseline', ...takes(15, 16, 17.5)],
    0,
    /Passed/,
  ],
  ['several files of which one is slow', [...takes(10, 40), '--min-fps', '30'], 1, /ndjson:\sMissed/],
  ['a clock that stood still', [stopped, '--max-p99', '17'], 2, /error: .*clock stood still/],
  ['a baseline whose clock stood still', [good, '--baseline', stopped], 2, /error: .*clock stood still/],
  ['a single frame', [recording([0, 5]), '--max-hitches', '0'], 2, /only one frame/],
  ['a run that was mostly dropped', [mostlyDropped, '--max-hitches', '0'], 2, /were dropped/],
  ['the average of a polled log', [polled, '--min-fps', '119'], 0, /120 FPS/],
  ['the hitches of a polled log', [polled, '--max-hitches', '99'], 2, /error: Cannot check --max-hitches/],
  ['a polled log that is too slow anyway', [polled, '--min-fps', '121', '--max-p99', '99'], 1, /Missed/],
  ['two programs that both pass', [kartAt55, '--min-fps', '50'], 0, /stream \w+\.exe/],
  ['two programs of which one fails', [kartAt30, '--min-fps', '50'], 2, /error: .*--stream/],
  ['two programs of which one got worse', [kartAt30, '--baseline', kartAt55], 2, /error: .*--stream/],
  [
    'the one that got worse',
    [kartAt30, '--baseline', kartAt55, '--stream', 'kart.exe'],
    1,
    /Average:\sworse/,
  ],
  ['a number that could be a thousand', [good, '--min-fps', '1,000'], 2, /Write 1000 or 1\.000/],
  ['a range with no frames', [good, '--min-fps', '1', '--skip', '3', '--until', '2'], 2, /leaves no frames/],
];

describe('check', () => {
  for (const [what, args, code, says] of checks) {
    test(`exits ${code} for ${what}`, async () => {
      const result = await cli('check', ...args);
      assert.match(result.stdout + result.stderr, says);
      assert.equal(result.code, code);
    });
  }
});

test('report lists the runs, and --run, --skip and --until choose among their frames', async () => {
  const report = await json('report', twoRuns, '--run', '2', '--skip', '1', '--until', '3');
  assert.deepEqual(
    report.runs.map(({ run, frames, averageFps }) => [run, frames, averageFps]),
    [
      [1, 600, 25],
      [2, 600, 100],
    ],
  );
  const { runs, fromMs, toMs } = report.measured;
  assert.deepEqual([report.frames, report.warnings, runs, fromMs, toMs], [200, [], [2], 1000, 3000]);
});

test('report opens with the verdict, and with a final freeze before that', async () => {
  assert.match(
    (await cli('report', twoRuns, '--run', '1')).stdout,
    /^.*\n.*\n\nOver budget 100% of the time\./,
  );
  const { freeze, verdict } = await json('report', hung);
  assert.deepEqual(freeze, { durationMs: 20_000, label: 'findPath', where: 'src/world.js:8' });
  assert.match(verdict, /^The run ends in a freeze/);
});

test('compare names what it measured, and calls a new freeze worse', async () => {
  const { code, verdict, measured, tolerancePercent } = await json(
    'compare',
    good,
    hung,
    '--tolerance',
    '10%',
  );
  assert.deepEqual([code, verdict, measured.after.runs, tolerancePercent], [0, 'worse', [1], 10]);
});

test('compare takes several runs a side', async () => {
  const { verdict, runs, files } = await json(
    'compare',
    '--before',
    ...takes(20, 20.1),
    '--after',
    ...takes(16, 16.1, 16),
  );
  assert.deepEqual([verdict, runs.before.length, files.after.length], ['better', 2, 3]);
});

test('compare asks for --stream where the choice of program changes the verdict', async () => {
  const { code, stderr } = await cli('compare', kartAt55, kartAt30);
  assert.match(stderr, /error: .*kart\.exe \(worse\).*--stream/);
  assert.equal(code, 2);
});

test('a host may be in brackets, as an IPv6 address is in a URL', async (t) => {
  const game = await FakeGame.during(t);
  const where = ['--host', '[127.0.0.1]', '--port', String(game.port)];
  const args = ['record', scratch('out.frames.ndjson'), ...where, '--seconds', '0,1', '--wait', '60'];
  const recorded = run(process.execPath, [join(rootDir, 'sdk/bin/frame-stats.js'), ...args]);
  await game.send(hello(), ...steady(10, 10));
  assert.match((await recorded).stderr, /Recorded 10 frames/);
});
