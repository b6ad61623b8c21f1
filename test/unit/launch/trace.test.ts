import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BrowserWork } from '../../../src/launch/browser/browserWork';
import { GameFeed } from '../../../src/launch/browser/gameFeed';
import { isMadeByPage, ScriptUrls } from '../../../src/launch/browser/scriptUrls';
import { threadTraceOf } from '../../../src/launch/browser/traceSpans';

const threads = { game: [7, 7], raster: [7, 8], otherTab: [9, 9], gpu: [3, 3] };
const event = (thread, name, fromMs, toMs = fromMs, args = {}) => {
  const [pid, tid] = threads[thread];
  return { name, pid, tid, ts: 1000 * fromMs, dur: 1000 * (toMs - fromMs), args };
};
const ofGame = (id) => ({ data: { frame: 'game', id } });
const gpuName = event('gpu', 'thread_name', 0, 0, { name: 'CrGpuMain' });
const spansOf = (...events) =>
  threadTraceOf([gpuName, ...events], 'game').spans.map(({ work, fromMs, toMs }) => [
    work,
    Math.round(fromMs),
    Math.round(toMs),
  ]);

test("nested work is counted once, as the innermost, and another tab's is left out", () => {
  const spans = spansOf(
    event('game', 'Layout', 10, 20, { beginData: { frame: 'game' } }),
    event('game', 'MinorGC', 12, 14),
    event('game', 'Commit', 20, 60),
    event('game', 'Decode LazyPixelRef', 21, 40),
    event('game', 'Decode Image', 22, 39),
    event('game', 'CommandBufferHelper::Finish', 45, 60),
    event('otherTab', 'Layout', 60, 90, { beginData: { frame: 'other' } }),
  );
  assert.deepEqual(spans, [
    ['layout', 10, 12],
    ['garbage', 12, 14],
    ['layout', 14, 20],
    ['paint', 20, 21],
    ['decoding', 21, 40],
    ['paint', 40, 45],
    ['gpu', 45, 60],
  ]);
});

test('an idle thread waits for the GPU process only while its animation frame is overdue', () => {
  const frame = (nextMs, ...others) =>
    spansOf(
      event('game', 'RunTask', 100, 104),
      event('game', 'RequestAnimationFrame', 103, 103, ofGame(1)),
      event('game', 'FireAnimationFrame', nextMs, nextMs + 1, ofGame(1)),
      ...others,
    );
  assert.deepEqual(frame(116, event('gpu', 'RunTask', 104, 115)), []);
  assert.deepEqual(frame(200), []);
  assert.deepEqual(frame(200, event('raster', 'Decode Image', 104, 190)), [['decoding', 117, 190]]);
  assert.deepEqual(frame(200, event('gpu', 'RunTask', 104, 190), event('game', 'RunTask', 150, 160)), [
    ['gpu', 117, 150],
    ['gpu', 160, 190],
  ]);
});

test('a collection is sent once: from the trace, or from the samples between two bursts', () => {
  const sent = [];
  const work = new BrowserWork(
    (ms) => ms,
    (notice) => sent.push([notice.when, notice.duration]),
  );
  const calls = [{ name: '(garbage collector)', url: '', line: 0, column: 0 }];
  const burst = (fromMs, toMs, at) =>
    work.addTrace({ pid: 1, fromMs, toMs, spans: [{ work: 'garbage', fromMs: at, toMs: at + 2 }] }, -1000);
  burst(1000, 1100, 1050);
  work.addSamples([50, 51, 120, 121, 122, 250].map((when) => ({ when, duration: 1, calls })));
  burst(1200, 1300, 1250);
  work.sendUntraced();
  assert.deepEqual(sent, [
    [50, 2],
    [250, 2],
    [120, 3],
  ]);
});

test('a frame that we stalled becomes a gap, and evidence follows its frame', () => {
  const sent = [];
  const feed = new GameFeed((message) => sent.push(message.type ?? message[0]));
  feed.leaveOut({ fromNs: 12, toNs: 18 });
  feed.addEvidence({ type: 'gc', when: 25, duration: 1 }, 25);
  for (const when of [0, 10, 20, 30]) feed.pass([when, 10]);
  assert.deepEqual(sent, [0, 'pause', 20, 'gc', 30]);
});

test('a wait that the end of a burst cuts off lasts to that end', () => {
  const unfinished = { ...event('game', 'CommandBufferHelper::Finish', 12), ph: 'B', dur: undefined };
  const spans = spansOf(
    event('game', 'FunctionCall', 10, 11, ofGame()),
    unfinished,
    event('gpu', 'RunTask', 12, 900),
  );
  assert.deepEqual(spans, [['gpu', 12, 900]]);
});

test('handing samples over is the overhead of its frame, unless a frame began meanwhile', () => {
  const overheads = [];
  const feed = new GameFeed((frame) => overheads.push(frame[2]?.overhead));
  feed.addOverhead({ fromNs: 12, toNs: 15 });
  for (const when of [0, 10]) feed.pass([when, 10]);
  feed.addOverhead({ fromNs: 28, toNs: 35 });
  for (const when of [20, 30]) feed.pass([when, 10]);
  assert.deepEqual(overheads, [undefined, 3, undefined, undefined]);
});

test('an inlined call gets the URL of its script, and a native call none', () => {
  const urls = new ScriptUrls();
  urls.fillIn([{ scriptId: '7', url: 'webpack:///./src/hero.js' }]);
  const calls = [
    { scriptId: '7', url: '' },
    { scriptId: '0', url: '' },
  ];
  urls.fillIn(calls);
  assert.deepEqual(
    calls.map(({ url }) => url),
    ['webpack:///./src/hero.js', ''],
  );
});

test("what our hooks allocate is not the page's, even when the game called them", () => {
  const stack = (...urls) => urls.map((url) => ({ name: '', url, line: 1, column: 1 }));
  const stacks = [
    stack('', 'game.js', 'frame-stats:hooks'),
    stack('', 'frame-stats:hooks', 'game.js'),
    stack(''),
  ];
  assert.deepEqual(stacks.map(isMadeByPage), [true, false, false]);
});
