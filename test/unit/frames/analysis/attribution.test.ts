import assert from 'node:assert/strict';
import { test } from 'node:test';
import { causeOf, groupByCause, tallyOf } from '../../../../src/frames/account/causeGroups';
import { suspectsOf } from '../../../../src/frames/analysis/suspects';

const own = (name, line = 1) => ({ name, url: '/game/src/a.ts', line, column: 1, start: [line, 1] });
const library = (name) => ({ name, url: '/game/node_modules/three/three.js', line: 9, column: 1 });
const stack = (duration, calls, more = {}) => ({ duration, samples: 5, calls, ...more });
const hitch = (stacks, more = {}) => ({
  index: 0,
  startMs: 0,
  durationMs: 60,
  usual: { durationMs: 10 },
  gcMs: 0,
  stacks,
  ...more,
});

test('time in a library goes to the function of the game that called it', () => {
  const [suspect] = suspectsOf([
    stack(40, [library('compile'), library('render'), own('draw'), library('emit'), own('tick')]),
  ]);
  assert.deepEqual(
    [suspect.site.name, suspect.inside, suspect.callers.map(({ name }) => name), suspect.share],
    ['draw', 'render', ['tick'], 1],
  );
});

test("the game's own code is listed first, but is the cause only if it held a fair share", () => {
  const stacks = [stack(45, [library('decode')]), stack(5, [own('tick')])];
  assert.deepEqual(
    suspectsOf(stacks).map(({ site }) => site.name),
    ['tick', 'decode'],
  );
  assert.equal(causeOf(hitch(stacks)).label, 'decode');
});

test('the lines of one function are one suspect, at the busiest of them', () => {
  const [suspect, ...rest] = suspectsOf([
    stack(10, [own('load', 3)]),
    stack(30, [{ ...own('load', 3), line: 7 }]),
  ]);
  assert.deepEqual([suspect.site.line, suspect.durationMs, rest], [7, 40, []]);
});

test('too few samples name no cause, unless one was held up for most of the lost time', () => {
  assert.equal(causeOf(hitch([stack(45, [own('tick')], { samples: 2 })])), undefined);
  assert.equal(causeOf(hitch([stack(5, [own('read')], { samples: 1, kind: 'blocked' })])), undefined);
  assert.equal(causeOf(hitch([stack(45, [own('read')], { samples: 1, kind: 'blocked' })])).label, 'read');
});

test('where the runtime came back from a block is not blamed for it', () => {
  const timer = { name: 'listOnTimeout', url: 'node:internal/timers', line: 1, column: 1 };
  assert.equal(causeOf(hitch([stack(45, [timer], { kind: 'blocked' })])).kind, 'idle');
});

test('a collection that took most of the lost time is the cause, whatever was on the stack', () => {
  assert.equal(causeOf(hitch([stack(45, [own('tick')])], { gcMs: 40 })).kind, 'gc');
  assert.equal(causeOf(hitch([stack(45, [own('tick')])], { gcMs: 4 })).label, 'tick');
});

test('without stacks, the zone whose own time grew is the cause', () => {
  const zones = (...numbers) => ({ names: ['update', 'physics'], numbers: Float32Array.from(numbers) });
  const usual = { durationMs: 10, zones: zones(0, 0, 8, 1, 1, 3) };
  assert.equal(causeOf(hitch([], { usual, zones: zones(0, 0, 58, 1, 1, 53) })).label, 'physics (zone)');
  assert.equal(causeOf(hitch([], { usual, zones: usual.zones })), undefined);
});

test('hitches are grouped by cause, by the time that each cause lost', () => {
  const caused = (name, durationMs) =>
    tallyOf(hitch([], { durationMs }), { kind: 'function', label: name, site: own(name) });
  const groups = groupByCause([
    caused('save', 100),
    caused('path', 70),
    caused('path', 50),
    tallyOf(hitch([])),
  ]);
  assert.deepEqual(
    groups.map(({ label, hitches, lostMs }) => [label, hitches, lostMs]),
    [
      ['path', 2, 100],
      ['save', 1, 90],
      ['Cause unknown', 1, 50],
    ],
  );
});
