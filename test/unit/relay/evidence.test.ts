import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Frame } from '../../../protocol/messages';
import { unpackProfile } from '../../../protocol/profile';
import { EvidenceReader } from '../../../sdk/src/relay/evidence';
import { parseStack } from '../../../sdk/src/relay/hookFilter';

const url = 'http://localhost/game.js';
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
const [inTick, inSort, inCompare, inTimer, inWrapper, lost] = [0, 1, 2, 3, 4, undefined];

const frameOf = (whenMs: number, ms: number, workMs?: number): Frame =>
  workMs === undefined ? [whenMs * 1e6, ms * 1e6] : [whenMs * 1e6, ms * 1e6, { work: workMs * 1e6 }];

function openReader(targetFps?: number) {
  const reader = new EvidenceReader((url) => url);
  const add = (evidence) => reader.add({ skewNs: 0, ...evidence });
  reader.restart(targetFps);
  reader.setSampling(true);
  add({ type: 'profiler', on: true });
  // The hooks have been bundled into the game's own script.
  add({ type: 'hooks', from: `Error\n    at ${url}:45:1`, to: `Error\n    at ${url}:55:1` });
  return { reader, add };
}

/** The innermost function of each sample in one frame, with a sample every 10 ms. */
function profileOf(stackIds, { workMs, scripts = [], targetFps } = {}) {
  const { reader, add } = openReader(targetFps);
  const samples = [lost, ...stackIds].map((stackId, i) => ({ timestamp: 10 * i, stackId }));
  reader.addFrame(frameOf(0, 10 * stackIds.length, workMs));
  add({ type: 'scripts', scripts });
  add({ type: 'trace', trace: { resources: [url], frames, stacks, samples } });
  const notices = reader.takeNotices();
  reader.setSampling(false);
  return [...notices, ...reader.takeNotices()]
    .flatMap((notice) => (notice.type === 'profile' ? unpackProfile(notice) : []))
    .map(({ calls }) => calls[0]?.name ?? '-')
    .join(' ');
}

test('in a hitch, samples with no stack go to the function that was running before and after them', () => {
  assert.equal(profileOf([inSort, lost, inCompare, lost]), 'sortSprites sortSprites compare -');
  assert.equal(profileOf([lost, inTick, lost, inTimer]), '- tick - onTimer');
});

test("samples with no stack are busy within a frame's work, and waiting after it", () => {
  assert.equal(
    profileOf([lost, inTick, lost, inTick], { workMs: 25, targetFps: 10 }),
    '(program) tick - tick',
  );
});

test('samples with no stack go to the callback that a long animation frame names', () => {
  const script = {
    startTime: 5,
    duration: 30,
    sourceURL: url,
    sourceFunctionName: 'onTimer',
    sourceCharPosition: 900,
  };
  assert.equal(profileOf([lost, lost, inTimer, lost], { scripts: [script] }), 'onTimer onTimer onTimer -');
});

test("a wrapper's time goes to its caller, even in the game's own script", () => {
  assert.equal(profileOf([inWrapper, inSort]), 'tick sortSprites');
});

test('a stall goes out only for a slow frame of which it is a fair part', () => {
  const { reader, add } = openReader();
  const stall = (whenMs, durationMs) => ({
    kind: 'upload',
    name: 'buffers',
    whenMs,
    durationMs,
    bytes: 5,
    stack: '',
  });
  add({
    type: 'graphics',
    bursts: [],
    spans: [],
    stalls: [stall(1, 9), stall(20, 30), stall(60, 20), stall(120, 2)],
  });
  for (const frame of [frameOf(0, 17), frameOf(17, 100), frameOf(117, 100)]) reader.addFrame(frame);
  assert.deepEqual(
    reader.takeNotices().map(({ when, duration, bytes }) => [when, duration, bytes]),
    [[20e6, 50e6, 10]],
  );
});

test("a frame's GPU time waits for all its timers, and there is none if one failed", () => {
  const { reader, add } = openReader();
  const report = (spans, timedToMs) => {
    add({ type: 'graphics', bursts: [], stalls: [], sinceMs: 0, spans, timedToMs });
    return reader.takeNotices().map(({ when, duration }) => [when / 1e6, duration / 1e6]);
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
