import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packProfile } from '../../../../protocol/profile';
import { replay } from '../../../../src/frames/history/replay';
import {
  at,
  callback,
  collect,
  end,
  inLibrary,
  inRuntime,
  judge,
  play,
  render,
  run,
  stall,
  starve,
  wait,
  zone,
} from '../../../support/playedGame';

const tick = (line) => at('tick', line, 40);
const update = (ms) => run(ms, at('update', 11), tick(41));
const simulate = (ms) => run(ms, at('simulate', 41, 39, '/game/world.js'));
const loop = (ms) => callback('animation', run(ms, at('loop', 8)));
const page = { clocks: false };
const idleWorker = wait(0, at('take_job', 5));
const baking = run(0, at('bake_lighting', 31), at('worker', 6));

const cases = [
  [
    'a hot function',
    () => [update(30), run(6, at('draw', 21), tick(42)), end],
    {},
    'code',
    'update',
    'update (game.js:11) takes 30 of each 36 ms.',
  ],
  [
    'a timer of a page',
    () => [loop(11), callback('timer', simulate(17))],
    page,
    'code',
    'simulate',
    'simulate (world.js:41), called from a timer, takes 17 of each 28 ms.',
  ],
  [
    'a timer of a page with no samples',
    () => [loop(11), callback('timer', simulate(17))],
    { ...page, samples: false },
    'code',
    'simulate',
    'simulate (world.js:41), called from a timer, takes 17 of each 28 ms.',
  ],
  [
    'a call into a library',
    () => [run(25, inLibrary('sort'), inLibrary('render'), tick(42)), update(5), end],
    {},
    'code',
    'tick',
    'tick (game.js:42) takes 25 of each 30 ms. Most of that is in render.',
  ],
  [
    'code that is spread thin',
    () => [3, 2, 2, 2, 2, 2, 2, 2, 2, 2].map((ms, n) => run(ms, at(`step${n}`, 101 + 3 * n), tick(41))),
    {},
    'code',
    'step0',
    "The game's code takes 21 of each 21 ms, spread over many functions. The greatest is step0 (game.js:101), at 3.0 ms.",
  ],
  [
    'a zone',
    () => [zone('physics', update(22)), zone('draw', update(6)), end],
    { samples: false },
    'code',
    'physics',
    'The zone physics takes 22 of each 28 ms.',
  ],
  [
    'a scene in which a lesser function adds time',
    (i) => [update(12), i >= 150 && i % 100 < 80 && simulate(8), end],
    {},
    'code',
    'simulate',
    'simulate (world.js:41) takes 8.0 of each 20 ms in slow frames.',
  ],
  [
    'WebAssembly',
    () => [run(25, at('solve', 1, 1, 'wasm://wasm/0a1b'), tick(43)), update(3), end],
    {},
    'code',
    'solve',
    'solve, called from tick (game.js:43), takes 25 of each 28 ms.',
  ],
  [
    'an await',
    () => [update(2), wait(31.3), end],
    {},
    'wait',
    undefined,
    'The frame waits 31 of each 33 ms between begin() and end(). Its thread does not run then, as during an await, a lock or a sleep.',
  ],
  [
    'a steady sleep',
    () => [update(4), wait(23, inRuntime('usleep'), tick(45))],
    {},
    'wait',
    'tick',
    'The frame waits 23 of each 27 ms in tick (game.js:45). It is blocked in usleep.',
  ],
  [
    'a sleep that is a cap',
    () => [update(4), wait(29.33, inRuntime('usleep'), tick(45))],
    {},
    'cap',
    'tick',
    'The game holds 30 FPS, as under a cap, with 4.0 ms of work a frame and a wait in tick (game.js:45). If that is meant, set targetFps to 30.',
  ],
  [
    'a wait for a worker',
    (i) => [update(4), i % 100 === 50 && wait(86, at('finish_jobs', 17), tick(42)), end],
    {
      threads: {
        audio: () => run(0, at('mix', 71)),
        'worker 1': () => idleWorker,
        'worker 2': (i) => (i % 100 === 50 ? baking : idleWorker),
      },
    },
    'wait',
    'finish_jobs',
    'The frame waits 73 ms in finish_jobs (game.js:17), 3 times, while the thread "worker 2" runs bake_lighting (game.js:31).',
  ],
  [
    'a wait for a thread that is blocked itself',
    (i) => [update(4), i === 150 && wait(86, at('read_world', 17), tick(42)), end],
    { threads: { saver: (i) => wait(0, at('save', i === 150 ? 64 : 61, 60)) } },
    'wait',
    'read_world',
    'The frame waits 73 ms in read_world (game.js:17), once, while the thread "saver" is blocked in save (game.js:64).',
  ],
  [
    'a busy machine',
    () => [update(6), starve(15), end],
    {},
    'system',
    undefined,
    'The game waits 15 of each 21 ms for a core. The system is busy with other work.',
  ],
  [
    'its own workers',
    () => [update(6), starve(15), end],
    { threads: { a: () => baking, b: () => baking } },
    'system',
    'bake_lighting',
    'The game waits 15 of each 21 ms for a core, while 2 other threads run bake_lighting (game.js:31). Its own threads compete with it for the cores.',
  ],
  [
    'garbage',
    () => [update(8), collect(12), end],
    {},
    'garbage',
    undefined,
    'Garbage collection takes 12 ms a frame. Record with --garbage to see what makes it.',
  ],
  [
    'uploads',
    () => [update(5), stall('upload', 18, [at('send', 21)], { name: 'textures', bytes: 4e6 }), end],
    {},
    'graphics',
    'send',
    'Uploading 4 MB of textures, in send (game.js:21), takes 18 of each 23 ms.',
  ],
  [
    "the browser's work",
    () => [loop(1), render(30, 'layout'), render(11, 'paint')],
    page,
    'browser',
    undefined,
    'The browser spends 41 of each 42 ms on layout and painting.',
  ],
  [
    'a loop that was started eight times',
    () => Array.from({ length: 8 }, () => loop(4)),
    page,
    'repeats',
    'loop',
    'loop (game.js:8) runs 8 times in each frame, and takes 32 of each 32 ms. A restart may have begun another loop without ending the last.',
  ],
  [
    'a limiter that skips refreshes',
    (i) => (i % 2 ? [loop(1)] : [loop(1), wait(15.67), loop(0.05), wait(16.6)]),
    page,
    'cap',
    'loop',
    'loop (game.js:8) lets animation frames pass without drawing, as a cap does, so the game draws at 40.0 FPS.',
  ],
  [
    'a loop on a timer',
    () => [callback('timer', run(3, at('loop', 8))), wait(17)],
    page,
    'wait',
    'loop',
    'The frame waits 17 of each 20 ms for the timer that runs loop (game.js:8). Draw from requestAnimationFrame instead.',
  ],
];

for (const [what, stepsOf, options, kind, label, text] of cases) {
  test(`the first finding names ${what}`, () => {
    const { findings, verdict } = judge(play(300, stepsOf, { noise: 0, ...options }));
    assert.deepEqual([findings[0].text, findings[0].kind, findings[0].label], [text, kind, label]);
    assert.equal(verdict.text.replace(/^Over budget [\d.]+% of the time\. /, ''), text);
  });
}

test('a zone that is named has the place where the game declared it', () => {
  const declared = {
    type: 'zone',
    name: 'paths',
    site: { name: '', url: 'res/game.gd', line: 5, column: 1 },
  };
  const stepsOf = (i) => [update(4), i === 150 && zone('paths', simulate(40)), end];
  const { findings, causes } = judge([...play(200, stepsOf, { samples: false }), declared]);
  assert.match(findings[0].text, /^The zone paths \(game\.gd:5\) adds/);
  assert.deepEqual([findings[0].where, causes[0].cause.site.line], ['res/game.gd:5', 5]);
});

test('a wait may be the system, where the clocks have no run-queue time, and a saved run still says so', () => {
  const withoutReady = (it) =>
    it.type === 'usage' ? { ...it, stretches: it.stretches.map((ms, n) => (n % 3 === 2 ? -1 : ms)) } : it;
  const { session, verdict } = judge(play(200, () => [update(6), starve(15), end]).map(withoutReady));
  assert.match(verdict.text, /The frame waits 15 of each 21 ms.* waiting for a core looks the same\.$/);
  assert.equal(judge([...replay(session, session.all)]).verdict.text, verdict.text);
});

test('findings share the time over budget, and agree with the causes and the bound', () => {
  const stepsOf = (i) => [
    update(4),
    i % 100 === 30 && simulate(102.67),
    i % 100 === 70 && collect(42.67),
    end,
  ];
  const { findings, causes, figures } = judge(play(500, stepsOf, { noise: 0 }));
  assert.deepEqual(
    findings.map(({ kind, where, percent }) => [kind, where, percent]),
    [
      ['code', '/game/world.js:41', 75],
      ['garbage', undefined, 25],
    ],
  );
  assert.deepEqual(
    [causes.map(({ label }) => label), figures.bound],
    [['simulate', 'Garbage collection'], 'cpu'],
  );
});

test('a function that makes a hitch by itself is a finding even where the system made that hitch worse', () => {
  const { findings } = judge(
    play(300, (i) => [update(4), ...(i % 100 === 50 ? [simulate(40), starve(90)] : []), end]),
  );
  assert.deepEqual(
    findings.map(({ kind, label }) => [kind, label]),
    [
      ['system', undefined],
      ['code', 'simulate'],
    ],
  );
});

test('a finding counts the hitches that the table of causes gives to its culprit', () => {
  const stepsOf = (i) => [update(4), i % 100 === 50 && simulate(60), i === 250 && starve(70), end];
  const { findings, causes } = judge(play(400, stepsOf));
  assert.deepEqual([causes[0].label, causes[0].hitches], ['simulate', 3]);
  assert.match(findings[0].text, /^simulate .* 3 times\.$/);
});

test('the garbage finding names the function that allocates most, which is not the one that runs longest', () => {
  const trail = [inRuntime('push'), at('trailPoints', 8, 7, '/game/fx.js'), tick(42)];
  const made = [
    { when: 0, duration: 82, calls: trail },
    { when: 82, duration: 18, calls: update(0).calls },
  ];
  const profile = packProfile(made);
  const bytes = { ...profile, tick: profile.tick * 4.2e6, unit: 'bytes', duration: 300 * 20_000 };
  const [first] = judge([...play(300, () => [update(9), collect(11), end], { noise: 0 }), bytes]).findings;
  assert.deepEqual(
    [first.text, first.label, first.where],
    [
      'Garbage collection takes 11 ms a frame. trailPoints (fx.js:8) makes 82% of the garbage, which is 1.4 MB a frame.',
      'trailPoints',
      '/game/fx.js:8',
    ],
  );
});
