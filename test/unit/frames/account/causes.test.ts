import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packProfile } from '../../../../protocol/profile';
import { slowDownsIn } from '../../../../src/frames/account/slowDowns';
import {
  at,
  callback,
  collect,
  end,
  handOver,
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
import { frames, hello, repeat } from '../../../support/streams';

const tick = (line) => at('tick', line, 40);
const usual = run(4, at('update', 11), tick(41));
const upload = stall('upload', 8, [at('sendMeshes', 21), tick(42)], { name: 'buffers', bytes: 2e6 });
const findPath = (ms) => run(ms, at('findPath', 31), tick(43));
const native = (name, line) => at(name, line, line - 1, '/game/main.c');

/** Frame 150 does `extra` as well. */
const once =
  (extra, before = [usual]) =>
  (index) => [...before, ...(index === 150 ? extra : []), end];
const rows = ({ causes }) => causes.map(({ label, cause }) => [cause?.kind, label, cause?.site?.line]);

const cases = [
  [
    'a function that adds to a steady upload',
    once([findPath(14)], [usual, upload]),
    {},
    ['function', 'findPath', 31],
  ],
  [
    'a function, in a game with no clocks',
    once([findPath(30)]),
    { clocks: false },
    ['function', 'findPath', 31],
  ],
  ['a collection', once([collect(25), findPath(6)]), {}, ['gc', 'Garbage collection', undefined]],
  [
    'a function that outweighs a collection',
    once([collect(12), findPath(20)]),
    {},
    ['function', 'findPath', 31],
  ],
  [
    'shaders, not the call that compiled them',
    once([stall('shader', 60, [inLibrary('link'), at('draw', 51)], { count: 4 })]),
    { noise: 0 },
    ['shader', 'Compiling 4 shaders, 60 ms', 51],
  ],
  [
    'a lock between begin() and end()',
    once([wait(90, inRuntime('pthread_mutex_lock'), native('read_world', 21))]),
    {},
    ['wait', 'Waiting in read_world', 21],
  ],
  ['a lock, with no samples', once([wait(90)]), { samples: false }, ['wait', 'Waiting', undefined]],
  [
    'a lock, with no clocks',
    once([wait(90, native('read_world', 21))]),
    { clocks: false },
    ['wait', 'Waiting in read_world', 21],
  ],
  [
    'the system, not the zone that it held up',
    once([zone('physics', starve(30))], [zone('physics', usual)]),
    {},
    ['system', 'Held up by the system', undefined],
  ],
  [
    'the system, with no samples',
    once([zone('physics', starve(30))], [zone('physics', usual)]),
    { samples: false },
    ['system', 'Held up by the system', undefined],
  ],
  [
    'a zone, with no samples',
    once([zone('paths', findPath(30))], [zone('physics', usual)]),
    { samples: false },
    ['zone', 'paths (zone)', undefined],
  ],
  [
    'WebAssembly, not its glue',
    once([
      run(
        30,
        at('solve', 1, 1, 'wasm://wasm/0a1b'),
        inRuntime('js-to-wasm'),
        at('step', 7, 6, '/game/glue.js'),
        tick(43),
      ),
    ]),
    {},
    ['function', 'solve', 1],
  ],
  [
    'the line that calls a library',
    once([run(30, inLibrary('parse'), inLibrary('load'), at('loadLevel', 61), tick(43))]),
    {},
    ['function', 'loadLevel', 61],
  ],
  [
    'a library, where no code of the game ran',
    once([run(30, inLibrary('decode'))]),
    {},
    ['function', 'decode', 9],
  ],
  [
    'the function above helpers of which none holds most',
    once(
      ['noise', 'lerp', 'setBlock'].map((name, n) =>
        run(12, at(name, 71 + 3 * n), at('makeChunk', 91), tick(43)),
      ),
    ),
    {},
    ['function', 'makeChunk', 91],
  ],
  [
    'the zone, where a function was inlined into the loop',
    once([zone('navMesh', run(30, { ...tick(40), column: 1 })), run(0.4, tick(43))]),
    {},
    ['zone', 'navMesh (zone)', undefined],
  ],
  [
    'the loop at its start, and not at a line that took less',
    once([run(30, { ...tick(40), column: 1 }), run(0.4, tick(43))]),
    {},
    ['function', 'tick', 40],
  ],
  ...['_mm_mul_ps', 'mtx_lock', 'SpinLock::lock', 'operator()'].map((name) => [
    `the caller of ${name}`,
    once([run(30, at(name, 5, 4, '/game/deps/x.h'), native('skin', 81), native('main', 99))]),
    {},
    ['function', 'skin', 81],
  ]),
  [
    'the caller of our own measure',
    once([run(30, at('measure', 5, 4, '/repo/sdk/dist/node.js'), at('save', 81), tick(43))]),
    {},
    ['function', 'save', 81],
  ],
];

for (const [what, stepsOf, options, row] of cases)
  test(`the cause of a hitch is ${what}`, () =>
    assert.deepEqual(rows(judge(play(200, stepsOf, options))), [row]));

test("a hitch by the viewer's own budget has its cause, though the game's budget was kept", () => {
  const messages = play(400, once([findPath(5)], [run(3, at('update', 11))]), {
    capMs: 0,
    game: { targetFps: 60 },
  });
  assert.deepEqual(rows(judge(messages, { targetFps: 144 })), [['function', 'findPath', 31]]);

  const { session, causes } = judge(messages);
  session.setTargetFps(144);
  assert.deepEqual(
    [causes, session.causes.in(session.all).map(({ cause }) => cause?.label)],
    [[], ['findPath']],
  );
});

test('two methods of one name in one file are two causes, and the lines of one method are one', () => {
  const lines = { 130: at('update', 12, 10), 150: at('update', 32, 30), 170: at('update', 34, 30) };
  const { causes } = judge(
    play(200, (index) => [run(3, tick(41)), lines[index] && run(30, lines[index], tick(43)), end]),
  );
  assert.deepEqual(
    causes.map(({ cause, hitches }) => [cause.site.start[0], hitches]),
    [
      [30, 2],
      [10, 1],
    ],
  );
});

test('our own hand-overs make no frame slow, and are in no part', () => {
  const { figures, account } = judge(
    play(200, (index) => [run(16.6, tick(41)), end, index % 6 === 0 && handOver(2)], { noise: 0, capMs: 0 }),
  );
  assert.deepEqual([figures.slowPercent, figures.bound, account.all.code.toFixed(1)], [0, undefined, '16.6']);
});

test('a sleep of fixed length is not blamed for the frame that the code before it made late', () => {
  const stepsOf = (index) => [usual, index === 150 && findPath(10), wait(12, inRuntime('usleep'), tick(45))];
  assert.deepEqual(rows(judge(play(200, stepsOf, { capMs: 0 }))), [['function', 'findPath', 31]]);
});

test('a wait for the GPU to finish the shaders of two frames before is put down to those shaders', () => {
  const compile = stall('shader', 50, [at('draw', 51)], { count: 4 });
  const stepsOf = (index) => [
    callback('animation', usual),
    index === 150 && compile,
    index === 152 && wait(100),
  ];
  const messages = play(200, stepsOf, { clocks: false, noise: 0 });
  const { causes, account } = judge([
    ...messages,
    ...[0, 1, 2].map((n) => ({
      type: 'gpu',
      when: messages.filter(Array.isArray)[150 + n][0] + 1,
      duration: n ? 500 : 170_000,
    })),
  ]);
  assert.deepEqual(
    causes.map(({ cause, hitches }) => [cause.kind, hitches]),
    [['shader', 2]],
  );
  assert.ok(account.slow.gpu > 45 && account.slow.unknown === 0, JSON.stringify(account.slow));
});

test('hitches that each follow a hitch of another cause are no lasting slow-down', () => {
  const { causes } = judge(
    play(700, (index) => [usual, index % 100 === 50 && findPath(30), index % 100 === 51 && collect(40), end]),
  );
  assert.deepEqual(
    causes.map(({ hitches, events }) => [hitches, events]),
    [
      [7, 7],
      [7, 7],
    ],
  );
});

test('one sample names no function', () => {
  const messages = play(200, once([findPath(22)])).map((it) =>
    it.type === 'profile' ? { ...it, interval: 20_000 } : it,
  );
  assert.deepEqual(rows(judge(messages)), [['code', "The game's code", undefined]]);
});

test('a lasting slow-down is one event, and its hitches are still counted', () => {
  const { session, figures, causes, verdict } = judge(
    play(600, (index) => [usual, index >= 200 && index < 278 && findPath(30), end]),
  );
  assert.deepEqual(
    [figures.hitches, causes.map(({ label, events }) => [label, events])],
    [61, [['findPath', 1]]],
  );
  assert.deepEqual(
    slowDownsIn(session, session.all).map(({ firstIndex, frames }) => [firstIndex, frames]),
    [[200, 78]],
  );
  assert.match(verdict.text, /findPath \(game\.js:31\) takes 30 of each 34 ms in slow frames\.$/);
});

test("a page's collection is likely where its heap falls, unless a new function ran", () => {
  const page = (extra) =>
    play(
      200,
      (index) => [
        callback('animation', run(index === 150 && !extra ? 40 : 4, at('update', 11))),
        index === 150 && extra,
        render(1),
      ],
      {
        clocks: false,
        counters: (index) => ({ 'heap MB': 20 + (index % 152) }),
      },
    );
  assert.deepEqual(rows(judge(page())), [['gc', 'Garbage collection (likely)', undefined]]);
  assert.match(judge(page()).verdict.text, /Garbage collection is the likely cause.*--garbage to be sure\.$/);
  assert.deepEqual(rows(judge(page(callback('timer', findPath(36))))), [['function', 'findPath', 31]]);
});

const stacks = (...given) => ({
  type: 'stacks',
  when: 1250,
  stacks: given.map(([duration, calls, more]) => ({ duration, calls, samples: 5, ...more })),
});
const oldCases = [
  ['name a function', [stacks([45, [at('load', 7)]])], 'load'],
  [
    'name a library ahead of a little code of the game',
    [stacks([45, [inLibrary('decode')]], [5, [tick(41)]])],
    'decode',
  ],
  ['name nothing from two samples', [stacks([45, [at('load', 7)], { samples: 2 }])], "The game's code"],
  [
    'name a function from one that was timed',
    [stacks([45, [at('load', 7)], { samples: 1, kind: 'blocked' }])],
    'load',
  ],
  [
    'do not blame where the runtime came back from a block',
    [stacks([45, [at('listOnTimeout', 2, 1, 'node:internal/timers')], { kind: 'blocked' }])],
    'Cause unknown',
  ],
  [
    'yield to a collection',
    [stacks([45, [tick(41)]]), { type: 'gc', when: 1200, duration: 40 }],
    'Garbage collection',
  ],
  [
    'yield to a stall that is given by the middle of its frame',
    [stacks([45, [tick(41)]]), { type: 'stall', kind: 'system', when: 1230, duration: 48 }],
    'Held up by the system',
  ],
];

test('a lock that only the stacks of a released native sender show is a wait', () => {
  const lock = [inRuntime('futex_wait'), native('read_world', 21)];
  const profile = packProfile([
    { when: 0, duration: 1200, calls: [] },
    { when: 1200, duration: 56, calls: [] },
    { when: 1256, duration: 4, calls: usual.calls },
  ]);
  const messages = [
    hello(),
    ...frames(repeat(120, () => 10)).map((frame) => [...frame, { work: 4 }]),
    [1200, 60, { work: 60 }],
    stacks([56, lock]),
    profile,
  ];
  assert.deepEqual(rows(judge(messages)), [['wait', 'Waiting in read_world', 21]]);
});

for (const [what, notices, label] of oldCases) {
  test(`the stacks of a sender with no profile ${what}`, () => {
    const { causes } = judge([hello(), ...frames([...repeat(120, () => 10), 60, 10]), ...notices]);
    assert.deepEqual(
      causes.map((group) => group.label),
      [label],
    );
  });
}
