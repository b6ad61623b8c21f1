import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import type { Frame } from '../../../protocol/messages';
import { spanKinds } from '../../../protocol/page';
import { unpackProfile } from '../../../protocol/profile';
import { unpackSpans } from '../../../protocol/spans';
import { parseStack } from '../../../sdk/src/relay/evidence/hookFilter';
import { EvidenceReader } from '../../../sdk/src/relay/evidence/reader';
import { ScriptTexts } from '../../../sdk/src/relay/evidence/scriptTexts';

const url = 'https://game.test/game.js';
const frames = ['tick', 'sortSprites', 'compare', 'onTimer', 'wrapper'].map((name, i) => ({
  name,
  resourceId: 0,
  line: 10 * (i + 1),
  column: 1,
}));
const stacks = [
  { frameId: 0 },
  { frameId: 1, parentId: 0 },
  { frameId: 2, parentId: 1 },
  { frameId: 3 },
  { frameId: 4, parentId: 0 },
];
const [inSort, inCompare, inTimer, inWrapper, lost] = [1, 2, 3, 4, undefined];
const [tick, onTimer] = [1, 2];
const functions = [
  { id: tick, name: 'tick', text: '', stack: `Error\n    at ${url}:90:1` },
  { id: onTimer, name: 'onTimer', text: '', stack: `Error\n    at ${url}:91:1` },
];

const frameOf = (whenMs: number, ms: number, workMs?: number): Frame =>
  workMs === undefined ? [whenMs * 1e6, ms * 1e6] : [whenMs * 1e6, ms * 1e6, { work: workMs * 1e6 }];

function openReader(isSampled = true) {
  const reader = new EvidenceReader((url) => url);
  const add = (evidence) => reader.add({ skewNs: 0, ...evidence });
  reader.setSampling(true);
  add({ type: 'profiler', on: isSampled });
  // The hooks have been bundled into the game's own script.
  add({ type: 'hooks', from: `Error\n    at ${url}:45:1`, to: `Error\n    at ${url}:55:1` });
  const addSpans = (spans) =>
    add({
      type: 'spans',
      functions,
      spans: spans.flatMap(([kind, id, fromMs, ms]) => [
        spanKinds.indexOf(kind),
        id,
        1000 * fromMs,
        1000 * ms,
      ]),
    });
  /** A sample every 10 ms, from `fromMs` on. */
  const addTrace = (stackIds, fromMs = 0) => {
    const samples = stackIds.map((stackId, i) => ({ timestamp: fromMs + 10 * i, stackId }));
    add({ type: 'trace', trace: { resources: [url], frames, stacks, samples } });
  };
  const take = (type) => reader.takeNotices('gone').filter((notice) => notice.type === type);
  return { reader, add, addSpans, addTrace, take };
}

/** The ms of each innermost function in the profiles. */
function selfTimesOf(profiles) {
  const times = {};
  for (const { calls, duration } of profiles.flatMap(unpackProfile))
    if (calls.length) times[calls[0].name] = (times[calls[0].name] ?? 0) + duration / 1e6;
  return Object.fromEntries(Object.entries(times).map(([name, ms]) => [name, Math.round(ms)]));
}

/** Profiles one frame, which is sampled every 10 ms from its start to its end. */
function profileOf(stackIds, { spans, workMs, scripts = [] } = {}) {
  const { reader, add, addSpans, addTrace, take } = openReader();
  if (spans) addSpans(spans);
  reader.addFrame(frameOf(0, 10 * (stackIds.length + 1), workMs));
  add({ type: 'scripts', scripts });
  addTrace([lost, ...stackIds, lost]);
  return selfTimesOf(take('profile'));
}

test('the samples of a callback fill its timed span, however many were lost', () => {
  const spans = [['animation', tick, 3, 54]];
  assert.deepEqual(profileOf([lost, inSort, lost, inCompare, lost], { spans }), {
    sortSprites: 27,
    compare: 27,
  });
});

test('a sample stands for no more than the callback that it was taken in', () => {
  assert.deepEqual(profileOf([inSort, lost], { spans: [['animation', tick, 9, 2]] }), { sortSprites: 2 });
});

test('a brief run with no sample shares the stacks of its other brief runs, and a long one is the callback itself', () => {
  const spans = [9, 13, 23].map((fromMs) => ['animation', tick, fromMs, 2]);
  spans.push(['animation', tick, 26, 30], ['timer', onTimer, 57, 2]);
  assert.deepEqual(profileOf([inSort, lost, lost, lost, lost], { spans }), {
    sortSprites: 6,
    tick: 30,
    onTimer: 2,
  });
});

test('code that no clock timed keeps the time of its samples', () => {
  assert.deepEqual(profileOf([lost, inTimer, lost], { spans: [['animation', tick, 1, 3]] }), {
    tick: 3,
    onTimer: 10,
  });
});

test('time in which a call was blocked by the GPU is not its own', () => {
  const spans = [
    ['gpu', 0, 8, 25],
    ['animation', tick, 5, 30],
  ];
  assert.deepEqual(profileOf([inSort, inSort, inSort], { spans }), { sortSprites: 5, '(waiting)': 25 });
});

test('without the hooks, the work that a game marks and its long animation frames are the clocks', () => {
  assert.deepEqual(profileOf([lost, inSort, lost, lost], { workMs: 35 }), { sortSprites: 35 });
  const script = {
    startTime: 5,
    duration: 30,
    sourceURL: url,
    sourceFunctionName: 'onTimer',
    sourceCharPosition: 900,
  };
  assert.deepEqual(profileOf([lost, lost, lost, lost], { scripts: [script] }), { onTimer: 30 });
});

test("a wrapper's time goes to its caller, even in the game's own script", () => {
  assert.deepEqual(profileOf([inWrapper, inSort]), { tick: 10, sortSprites: 10 });
});

test('a frame that two overlapping traces share is profiled once, and a gap not at all', () => {
  const { reader, addSpans, addTrace, take } = openReader();
  addSpans([
    ['animation', tick, 5, 60],
    ['timer', onTimer, 75, 10],
  ]);
  reader.addFrame(frameOf(0, 70));
  reader.addFrame(frameOf(90, 10));
  addTrace([lost, inSort, inSort, inSort]);
  const early = take('profile');
  addTrace([inSort, inCompare, inCompare, inCompare, lost, inTimer, lost, lost], 30);
  assert.deepEqual(selfTimesOf([...early, ...take('profile')]), { sortSprites: 30, compare: 30 });
});

test('with no sampler, the profile is made of the timed callbacks, and says so', () => {
  const { reader, addSpans, take } = openReader(false);
  addSpans([
    ['animation', tick, 0, 4],
    ['timer', onTimer, 6, 9],
  ]);
  reader.addFrame(frameOf(0, 16));
  const profiles = take('profile');
  assert.deepEqual([selfTimesOf(profiles), profiles[0].interval], [{ tick: 4, onTimer: 9 }, 0]);
});

test('spans follow their frames, and a callback whose text was not found gets its place from samples', () => {
  const { reader, addSpans, addTrace, take } = openReader();
  addSpans([
    ['animation', tick, 5, 10],
    ['rendering', 0, 15, 2],
    ['timer', onTimer, 21, 1],
  ]);
  assert.deepEqual(take('spans'), []);
  reader.addFrame(frameOf(0, 30));
  addTrace([lost, inSort, lost, lost]);
  assert.deepEqual(
    take('spans')
      .flatMap(unpackSpans)
      .map(({ when, activity: { kind, name, calls } }) => [when / 1e6, kind, name, calls?.[0].line]),
    [
      [5, 'callback', 'animation', 10],
      [15, 'browser', 'rendering', undefined],
      [21, 'callback', 'timer', 91],
    ],
  );
});

test("a function is found by its text, where V8 begins it, and only on this machine's servers", async (t) => {
  const text = 'function loop(now) {\r\n  step();\r\n}\r\nwait(() => step());\r\n\r\n  wait(() => step());';
  const server = createServer((_, response) => response.end(text)).listen(0, '127.0.0.1');
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const [scripts, local] = [new ScriptTexts(), `http://127.0.0.1:${server.address().port}/a.js`];
  assert.deepEqual(await scripts.findFunction(local, 'function loop(now) {\n  step();', 6), [1, 14]);
  assert.deepEqual(await scripts.findFunction(local, '() => step()', 4), [4, 6]);
  assert.deepEqual(await scripts.findFunction(local, '() => step()', 6), [6, 8]);
  assert.equal(await scripts.findFunction(local, 'function () { [native code] }', 1), undefined);
  assert.equal(await scripts.findFunction(`data:,${text}`, '() => step()', 1), undefined);
});

test('a stall goes out for every frame, at its own time', () => {
  const { reader, add, take } = openReader();
  const stall = (whenMs, durationMs) => ({
    kind: 'upload',
    name: 'buffers',
    whenMs,
    durationMs,
    bytes: 5,
    stack: '',
  });
  add({ type: 'graphics', bursts: [], spans: [], stalls: [stall(1, 9), stall(20, 30), stall(120, 2)] });
  for (const frame of [frameOf(0, 17), frameOf(17, 100), frameOf(117, 100)]) reader.addFrame(frame);
  assert.deepEqual(
    take('stall').map(({ when, duration }) => [when / 1e6, duration / 1e6].join()),
    ['1,9', '20,30', '120,2'],
  );
});

test("a frame's GPU time waits for all its timers, and there is none if one failed", () => {
  const { reader, add } = openReader();
  const report = (spans, timedToMs) => {
    add({ type: 'graphics', bursts: [], stalls: [], sinceMs: 0, spans, timedToMs });
    return reader.takeNotices('drawing').map(({ when, duration }) => [when / 1e6, duration / 1e6]);
  };
  report([], 0);
  for (const whenMs of [0, 10, 20]) reader.addFrame(frameOf(whenMs, 10));
  assert.deepEqual(report([[1, 3]], 2), []);
  assert.deepEqual(
    report(
      [
        [2, 4],
        [11, 3],
        [12, null],
      ],
      30,
    ),
    [[5, 7]],
  );
});

test("the game's own counter of draw calls is kept", () => {
  const { reader, add } = openReader();
  add({ type: 'graphics', bursts: [[1, 9, 64]], stalls: [], spans: [], sinceMs: 0 });
  const frame: Frame = [0, 16e6, { counters: { 'draw calls': 2 } }];
  reader.addFrame(frame);
  assert.deepEqual(frame[2]?.counters, { 'draw calls': 2, 'uploaded bytes': 64 });
});

test("stacks are read as Chromium's and Firefox's errors write them", () => {
  const file = 'http://localhost/@fs/a (1).js';
  const lines = [
    'Error',
    `    at World.draw [as render] (${file}:1:2)`,
    `    at new Chunk (${file}:3:4)`,
    `    at async ${url}:5:6`,
    '    at Array.map (<anonymous>)',
    `draw@${file}:7:8`,
    `draw/<@${file}:9:10`,
  ];
  assert.deepEqual(
    parseStack(lines.join('\n')).map((site) => Object.values(site)),
    [
      ['draw', file, 1, 2],
      ['Chunk', file, 3, 4],
      ['', url, 5, 6],
      ['draw', file, 7, 8],
      ['', file, 9, 10],
    ],
  );
});
