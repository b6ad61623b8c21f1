import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { GameMessage } from '../../../../protocol/messages';
import { effectsOf } from '../../../../src/frames/session/effects';
import type { Session } from '../../../../src/frames/session/session';
import { maxGapMs } from '../../../../src/frames/limits';
import { allFigures, assertNear, frames, hello, repeat, sessionFrom } from '../../../support/streams';

const steady = (count: number, when = 0, ms = 10) =>
  frames(
    repeat(count, () => ms),
    when,
  );
const gapsOf = (session: Session) => session.gaps.map(({ reason, fromMs, toMs }) => [reason, fromMs, toMs]);
const marksOf = (session: Session) => session.marks.in(session.all).map(({ label, atMs }) => [label, atMs]);
const effects = (session: Session) => effectsOf(session, session.all, 9).map(({ text }) => text);
const fog = (value: number, when: number): GameMessage => ({ type: 'value', name: 'fog', value, when });

test('a game at 430 FPS with a 20 ms frame each second reads 430, and lists each such frame', () => {
  const session = sessionFrom([hello(), ...frames(repeat(4300, (i) => (i % 430 === 200 ? 20 : 980 / 429)))]);
  assertNear(allFigures(session).averageFps, 430, 0.001);
  assert.deepEqual(
    session.hitches.in(session.all).map(({ index }) => index),
    repeat(10, (second) => 430 * second + 200),
  );
});

test('a game at 10,000 FPS on an epoch clock reads 10,000', () => {
  const session = sessionFrom([hello({ unit: 'us' }), ...steady(30_000, 1.75e15, 100)]);
  assertNear(allFigures(session).averageFps, 10_000, 0.001);
  assert.deepEqual([session.all.toMs, session.gaps], [3000, []]);
});

test('the time that sampling took makes no hitch, but stays in the frame time', () => {
  const session = sessionFrom([hello(), ...steady(5), [50, 17, { overhead: 1 }], [67, 19, { overhead: 1 }]]);
  assert.deepEqual([allFigures(session).hitches, allFigures(session).maxMs], [1, 19]);
});

test('a restart begins a run whose first frame is no hitch, and forgets what was declared', () => {
  const controls: GameMessage = { type: 'controls', controls: [{ name: 'go', kind: 'action' }] };
  const session = sessionFrom([
    hello({ startedAt: 1 }),
    controls,
    ...steady(10),
    hello({ startedAt: 2 }),
    [0, 90],
  ]);
  assert.deepEqual(
    session.runs.map(({ range }) => range),
    [
      { fromMs: 0, toMs: 100 },
      { fromMs: 350, toMs: 440 },
    ],
  );
  assert.deepEqual([allFigures(session).hitches, session.controls], [0, []]);
});

test('a reconnection goes on with the same run, after a gap', () => {
  const session = sessionFrom([hello({ startedAt: 1 }), ...steady(10)]);
  session.interrupt('disconnected');
  for (const message of [hello({ startedAt: 1 }), ...steady(10, 700)]) session.apply(message);
  assert.deepEqual([session.runs.length, gapsOf(session)], [1, [['disconnected', 100, 700]]]);
  assert.equal(allFigures(session).averageFps, 100);
});

test('a clock that jumps either way leaves a gap, and changes no figure', () => {
  const session = sessionFrom([hello(), ...steady(10, 5000), ...steady(10), ...steady(10, 1e15)]);
  assert.deepEqual(gapsOf(session), [
    ['clock', 100, 350],
    ['clock', 450, 450 + maxGapMs],
  ]);
  assert.deepEqual([allFigures(session).frames, allFigures(session).averageFps], [30, 100]);
  assert.match(session.warnings.list().join(), /clock jumped back/);
});

test('a pause is still a gap when the frame after it freezes', () => {
  const freeze: GameMessage = { type: 'freeze', when: 900, duration: 500 };
  const session = sessionFrom([hello(), ...steady(10), { type: 'pause' }, freeze]);
  assert.deepEqual([session.openGap, session.freeze?.durationMs], [undefined, 500]);
  session.apply([900, 600]);
  assert.deepEqual([session.freeze, gapsOf(session)], [undefined, [['pause', 100, 900]]]);
});

test('marks from before a first frame or after a last one stay in their own run', () => {
  const mark = (label: string, when: number): GameMessage => ({ type: 'mark', label, when });
  const first = [hello(), mark('loading', 0), ...steady(100, 500), mark('bye', 9000)];
  const session = sessionFrom([...first, hello(), mark('again', 0), ...steady(100, 800)]);
  assert.deepEqual(marksOf(session), [
    ['loading', 0],
    ['bye', 1000],
    ['again', 1250],
  ]);
});

test("the stacks of the frame after a hitch are not taken for the hitch's", () => {
  const stacks: GameMessage = { type: 'stacks', when: 90, stacks: [{ duration: 9, samples: 9, calls: [] }] };
  const session = sessionFrom([hello(), ...frames([10, 80, 10]), stacks]);
  assert.deepEqual(session.hitches.byIndex(1)?.stacks, []);
});

test('a thread keeps its track through a restart, and a wild timestamp moves none of its frames', () => {
  const audio = (when: number): GameMessage => ({ type: 'thread', name: 'audio', frame: [when, 5] });
  const run = [hello(), ...steady(10), audio(10), audio(1e15), audio(20)];
  const track = sessionFrom([...run, ...run]).threads.get('audio')!;
  assert.deepEqual(
    repeat(track.length, (i) => track.startAt(i)),
    [10, 20, 360, 370],
  );
});

test('a control keeps its default when the set is declared again', () => {
  const declare = (value: number): GameMessage => ({
    type: 'controls',
    controls: [{ name: 'fog', kind: 'number', value }],
  });
  assert.equal(sessionFrom([hello(), declare(1), declare(5)]).controls[0].default, 1);
});

test('the effect of a drag compares the frames before it began with those after it ended', () => {
  const drag = [fog(1, 4000), fog(2, 4500), fog(3, 5000)];
  const session = sessionFrom([
    hello(),
    ...steady(200, 0, 20),
    ...steady(20, 4000, 50),
    ...drag,
    ...steady(3, 5000),
  ]);
  assert.deepEqual(effects(session), ['fog 3: measuring…']);
  for (const frame of steady(400, 5030)) session.apply(frame);
  assert.deepEqual(effects(session), ['fog 3: 20.0 ms → 10.0 ms, p99 20.0 → 10.0']);
});

test('an effect stops at the next change and at the end of its run', () => {
  const run = [...steady(100, 0, 20), ...steady(100, 2000), ...steady(25, 3000, 40)];
  const session = sessionFrom([
    hello(),
    ...run,
    fog(1, 2000),
    fog(2, 3000),
    fog(3, 3990),
    hello(),
    ...steady(50),
  ]);
  assert.deepEqual(effects(session), [
    'fog 3: too few frames after it',
    'fog 2: 10.0 ms → 40.0 ms, p99 10.0 → 40.0',
    'fog 1: 20.0 ms → 10.0 ms, p99 20.0 → 10.0',
  ]);
});
