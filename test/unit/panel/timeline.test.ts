import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { packExactly } from '../../../protocol/profile';
import { exportCapture } from '../../../src/captures/save';
import { maxLaneDepth } from '../../../src/panel/timeline/sampleRows';
import { maxTimelineMs, timelineView } from '../../../src/panel/timeline/timelineView';
import { scratch } from '../../support/captures';
import { hello, sessionFrom } from '../../support/streams';
import { siteOf, threadedRun } from '../../support/threadedRun';

const collection = { type: 'gc', when: 492, duration: 3 };
const session = sessionFrom([hello(), ...threadedRun(1000), collection]);

/** Each lane's rows, as the text, start and length of the boxes that lie within `range`. */
function lanesIn(of, range, toggled = []) {
  const { lanes, labels, covered } = timelineView(of, of.all, { timeline: { range, toggled } });
  const boxesOf = (row) =>
    Array.from({ length: row.length / 3 }, (_, at) => row.slice(3 * at, 3 * at + 3))
      .map(([from, to, label]) => [
        labels[label].text,
        Math.round(covered.fromMs + from),
        Math.round(to - from),
      ])
      .filter(([, fromMs, ms]) => fromMs >= range.fromMs && fromMs + ms <= range.toMs)
      .map((box) => box.join(' '));
  return Object.fromEntries(lanes.map(({ name, rows }) => [name, rows.map(boxesOf)]));
}

test("a hitch's lanes have its GPU time, collection, zone, calls and wait, and what the workers ran", () => {
  assert.deepEqual(lanesIn(session, { fromMs: 490, toMs: 530 }), {
    GPU: [['GPU 490 3']],
    'Game thread': [
      ['Garbage collection 492 3'],
      ['update 490 6'],
      ['main 490 36'],
      ['update 490 6', 'finish_jobs 496 30'],
      ['Waiting 496 30'],
    ],
    'worker 1': [['bake 496 30']],
    'worker 2': [['bake 490 1', 'Waiting in work 491 39']],
  });
});

test('it follows the selected frame, then a short selection, and else shows the worst frame', () => {
  const middleOf = (request) => {
    const { fromMs, toMs } = timelineView(session, session.all, request).shown;
    return (fromMs + toMs) / 2;
  };
  const selection = { fromMs: 2000, toMs: 2100 };
  assert.deepEqual([{ frameIndex: 10, selection }, { selection }, {}].map(middleOf), [105, 2050, 510]);
});

test('it zooms out no further than its limit, and boxes too brief to draw are joined', () => {
  const samples = Array.from({ length: 9000 }, (_, when) => ({
    when,
    duration: 1,
    calls: [siteOf(`f${when % 7}`, 5)],
  }));
  const busy = sessionFrom([hello(), [0, 4500], [4500, 4500], packExactly(samples, 1)]);
  const { shown, lanes, labels } = timelineView(busy, busy.all, { timeline: { range: busy.all } });
  assert.equal(shown.toMs - shown.fromMs, maxTimelineMs);
  assert.deepEqual(
    lanes[0].rows.map((row) => [row.length / 3, labels[row[2]].kind]),
    [[1, 'brief']],
  );
});

test('a call goes on over time with no core, which has a box of its own, and a deep stack keeps its ends', () => {
  const calls = Array.from({ length: 60 }, (_, depth) => siteOf(`f${depth}`, 5));
  const samples = [
    [0, [siteOf('other', 9)]],
    [2, calls],
    [8, calls],
  ].map(([when, calls]) => ({ when, duration: 2, calls }));
  const starved = sessionFrom([hello(), [0, 10], { ...packExactly(samples, 1), interval: 1 }]);
  const rows = lanesIn(starved, starved.all)['Game thread'];
  assert.deepEqual(
    [rows[0], ...rows.slice(maxLaneDepth - 1)],
    [['other 0 2', 'f59 2 8'], ['f0 2 8'], ['Not sampled 4 4']],
  );
});

test("a trace has each thread's samples and the timed spans, on tracks of their own", async () => {
  const path = scratch('threads.json');
  await exportCapture(session, session.all, path);
  const { traceEvents } = JSON.parse(readFileSync(path, 'utf8'));
  const msOf = (track, name) => {
    const { tid } = traceEvents.find(({ ph, args }) => ph === 'M' && args.name === track);
    const slices = traceEvents.filter((event) => event.tid === tid && event.name === name);
    return Math.round(slices.reduce((sum, { dur }) => sum + dur, 0) / 1000);
  };
  assert.deepEqual(
    [
      msOf('game (samples)', '(waiting)'),
      msOf('worker 1 (samples)', 'bake'),
      msOf('game (timed)', 'Garbage collection'),
    ],
    [600, 600, 3],
  );
});
