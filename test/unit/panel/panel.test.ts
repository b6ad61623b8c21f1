import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forLabel, forMarkdown, forMessage } from '../../../src/vscode/escape';
import { parts } from '../../../src/frames/account/parts';
import { followLine } from '../../../src/liveGame/followLine';
import { chartView, maxDrawnMarks } from '../../../src/panel/chartView';
import { summarise } from '../../../src/panel/summary';
import { frames, hello, repeat, sessionFrom } from '../../support/streams';

const request = { columns: 500, windowMs: 'run', tab: 'hitches', plotted: [] };

function live(...messages) {
  return { session: sessionFrom([hello(), ...messages]), isLive: true };
}

function ceilingFor(frameMs, targetFps = 60) {
  return chartView(live(hello({ targetFps }), ...frames(repeat(2000, frameMs))), request).ceilingMs;
}

test('the y axis has room for the budget, and for a swing above it', () => {
  assert.equal(
    ceilingFor(() => 2),
    20,
  );
  assert.equal(
    ceilingFor((i) => (i < 1000 ? 7 : 12.6), 144),
    15,
  );
  assert.equal(
    ceilingFor((i) => (i === 900 ? 45 : 8)),
    50,
  );
});

test('one huge frame does not flatten the rest, however much of the chart it covers', () => {
  assert.equal(
    ceilingFor((i) => (i === 900 ? 30_000 : 8)),
    20,
  );
});

test('one bad frame in a million is in its column, and the pointer finds it', () => {
  const subject = live();
  for (const frame of frames(repeat(1e6, (i) => (i === 250_000 ? 40 : 2)))) subject.session.apply(frame);
  const chart = chartView(subject, { ...request, hoverAt: 0.251 });
  assert.equal(Math.max(...chart.frames.max), 40);
  assert.equal(chart.hitches.indexOf(1), chart.frames.max.indexOf(40));
  assert.equal(chart.hovered.index, 250_000);
});

test("a live game's figures leave out the run before a restart, and a file's do not", () => {
  const subject = live(...frames([20, 20, 20]), hello(), ...frames([10, 10]));
  for (const windowMs of ['run', 5000]) {
    assert.equal(summarise(subject, { ...request, windowMs }).figures.frames, 2);
  }
  assert.equal(summarise({ ...subject, isLive: false }, request).figures.frames, 5);
  const { marks } = chartView(subject, { ...request, windowMs: 5000 });
  assert.deepEqual(
    marks.map(({ label }) => label),
    ['restart'],
  );
});

test('of more marks than can be told apart, an even sample is drawn', () => {
  const marks = repeat(1000, (when) => ({ type: 'mark', when, label: 'hit' }));
  const chart = chartView(live(...frames(Array(100).fill(10)), ...marks), request);
  assert.equal(chart.marks.length, maxDrawnMarks);
  assert.ok(chart.marks.at(-1).atMs > 990);
});

test('icons, links, markup and escapes in a name are made inert', () => {
  const name = '$(bug) [x](command:quit) <b>\u001b[2J';
  assert.doesNotMatch(forLabel(name), /\$\(|\p{Cc}/u);
  assert.doesNotMatch(forMessage(name), /\$\(|\]\(|\p{Cc}/u);
  assert.doesNotMatch(forMarkdown(name), /(?<!\\)[$[\]()<>]|\p{Cc}/u);
});

test('a line is followed through edits, and is stale once it is rewritten or removed', () => {
  const before = ['function a() {', '  work();', '}', 'function b() {', '  work();', '}'];
  const follow = (after, line) => Object.values(followLine(before, after, line));
  assert.deepEqual(follow(['', '', ...before], 5), [7, false]);
  assert.deepEqual(follow([...before.slice(3), ...before.slice(0, 3)], 5), [2, false]);
  assert.deepEqual(follow(before.with(4, '  rest();'), 5), [5, true]);
  assert.equal(follow(before.slice(0, 3), 5)[1], true);
});

test("a control's effect leaves out the time that the system took", () => {
  const working = (count, ms, when) => frames(Array(count).fill(ms), when).map((it) => [...it, { work: ms }]);
  const subject = live(
    { type: 'controls', controls: [{ name: 'ants', kind: 'number', value: 2 }] },
    ...working(100, 10, 0),
    { type: 'value', name: 'ants', value: 1, when: 1000 },
    ...working(60, 50, 1000),
    // The work is halved just as another program takes the core. The last second's clocks have not come yet.
    { type: 'usage', when: 0, stretches: [1000, 1000, 0, 2000, 200, 1800] },
  );
  assert.equal(
    summarise(subject, { ...request, tab: 'controls' }).tab.effects[0].text,
    'ants 1: 10.0 ms → 5.00 ms, p99 10.0 → 5.00, work 10.0 → 5.00, without the time that the system took',
  );
});

test('the chart is stacked only where the account is known, and a hitch does not raise the stack', () => {
  const timesMs = repeat(2000, (i) => (i % 100 === 50 ? 60 : 10));
  assert.equal(summarise(live(...frames(timesMs.map((ms) => 3 * ms))), request).stack, undefined);
  const { stack } = summarise(live(...frames(timesMs).map((it) => [...it, { work: it[1] - 4 }])), request);
  const codeMs = stack.partsMs.filter((ms, at) => at % parts.length === parts.indexOf('code') && ms > 0);
  assert.deepEqual(new Set(codeMs), new Set([6]));
});

test('a lasting slow-down is listed once, and a frame that stands out from it is still a hitch', () => {
  const timesMs = repeat(300, (i) => (i < 200 ? 10 : i === 230 ? 120 : 30));
  const { hitches, slowDowns } = summarise(live(...frames(timesMs)), request).tab;
  assert.deepEqual(
    [hitches.map(({ index }) => index), slowDowns.map(({ frames, typical }) => [frames, typical.durationMs])],
    [[230], [[100, 30]]],
  );
});
