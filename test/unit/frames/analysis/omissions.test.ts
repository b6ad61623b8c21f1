import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxChoices, maxTextLength } from '../../../../protocol/limits';
import { openCapture } from '../../../../src/captures/open';
import { saveRecording } from '../../../../src/captures/save';
import { assess } from '../../../../src/frames/session/assess';
import { groupByCause } from '../../../../src/frames/account/causeGroups';
import { maxSites } from '../../../../src/frames/limits';
import { Session } from '../../../../src/frames/session/session';
import { scratch } from '../../../support/captures';
import { frames, hello, readerInto, repeat, sessionFrom, textOf } from '../../../support/streams';

const steady = (count, when = 0, ms = 10) =>
  frames(
    repeat(count, () => ms),
    when,
  );
const site = (name, line = 1) => ({ name, url: 'world.js', line, column: 1 });
const totalsOf = (session) =>
  groupByCause(session.causes.in(session.all)).map(({ label, hitches, lostMs }) => [label, hitches, lostMs]);

function assessed(...messages) {
  const session = sessionFrom([hello(), ...messages]);
  return assess(session, session.all);
}

async function saved(session) {
  const path = scratch('saved.frames.ndjson');
  await saveRecording(session, session.all, path);
  return (await openCapture(path)).session;
}

/** The stacks of each hitch come a second after it. */
function withHitches(count, hitchAt) {
  const session = sessionFrom([hello()]);
  const late = [];
  for (let i = 0; i < count; i++) {
    const [ms, call] = hitchAt(i);
    for (const frame of frames([10, 10, 10, ms], session.timeline.endMs)) session.apply(frame);
    const stacks = [{ duration: ms - 10, samples: 9, calls: [call] }];
    if (late.push({ type: 'stacks', when: session.timeline.endMs - 1, stacks }) > 15)
      session.apply(late.shift());
  }
  for (const notice of late) session.apply(notice);
  return session;
}

test('the totals of causes cover hitches that are no longer kept in detail', async () => {
  const session = withHitches(6000, (i) => (i % 3 ? [40, site('sortSprites')] : [50, site('saveGame')]));
  const totals = [
    ['sortSprites', 4000, 120_000],
    ['saveGame', 2000, 80_000],
  ];
  assert.ok(session.hitches.all.length < 3000);
  assert.deepEqual(totalsOf(session), totals);

  const lost = 6000 - session.hitches.all.length;
  const [warning] = (await saved(session)).warnings.list();
  assert.match(warning.replace(',', ''), new RegExp(`^${lost} hitches had lost their stacks`));

  session.setTargetFps(22);
  assert.deepEqual(totalsOf(session), [totals[1]]);
  session.setTargetFps(undefined);
  assert.deepEqual(totalsOf(session), totals);
});

test('hitches keep their causes when there are too many places to keep their stacks', () => {
  const session = sessionFrom([hello()]);
  for (let i = 0; i < maxSites / 8; i++) {
    for (const frame of frames([10, 10, 10, 40], 70 * i)) session.apply(frame);
    const calls = [site('think'), ...repeat(15, (depth) => site('think', 2 + 15 * i + depth))];
    session.apply({ type: 'stacks', when: 70 * i + 35, stacks: [{ duration: 30, samples: 9, calls }] });
  }
  assert.deepEqual(session.hitches.all[0].stacks, []);
  assert.deepEqual(totalsOf(session), [['think', maxSites / 8, (30 * maxSites) / 8]]);
});

test("a hitch is the GPU's only if the GPU's time grew with it, however late that is told", () => {
  const causeWith = (usualMs, hitchMs) => {
    const session = sessionFrom([hello(), ...frames([20, 20, 20, 60, 20, 20])]);
    assert.equal(session.causes.of(session.hitches.all[0]), undefined);
    for (const when of [1, 21, 41]) session.apply({ type: 'gpu', when, duration: usualMs });
    session.apply({ type: 'gpu', when: 61, duration: hitchMs });
    return session.causes.of(session.hitches.all[0])?.kind;
  };
  assert.deepEqual([causeWith(19, 59), causeWith(19, 19.5)], ['gpu', undefined]);
});

test('a freeze is final unless a frame or a pause follows it', () => {
  const freeze = { type: 'freeze', when: 100, duration: 20_000, calls: [site('findPath', 8)] };
  const after = (...messages) => assessed(...steady(10), freeze, ...messages).freeze;
  for (const ending of [[], [{ type: 'pause', reason: 'disconnected' }], [hello(), ...steady(10)]]) {
    const { durationMs, label, where } = after(...ending);
    assert.deepEqual([durationMs, label, where], [20_000, 'findPath', 'world.js:8']);
  }
  assert.equal(after([100, 20_100]), undefined);
  assert.equal(after({ type: 'pause', reason: 'debugger' }), undefined);
  assert.equal(assessed(...steady(10), hello(), freeze).freeze.label, 'findPath');
});

test('long gaps and blended runs are said, and short gaps are not', () => {
  const withGap = (ms) => assessed(...steady(100), { type: 'pause' }, ...steady(100, 1000 + ms)).warnings;
  assert.deepEqual(withGap(28_000), [
    '28.0 of 30.0 s are a gap, and in no figure: the game was paused or hidden.',
  ]);
  assert.match(withGap(1e7)[0], /^At least 300\.0 of/);
  assert.deepEqual(withGap(200), []);
  assert.match(assessed(...steady(9, 0, 40), hello(), ...steady(9)).warnings[0], /2 runs \(25\.0, 100 FPS\)/);
});

test('a polled log has an average by the second, and no figure of single frames', () => {
  const rows = repeat(60, (i) => [1000 * i, i % 3 === 2 ? 25 : 5]);
  const sampled = { type: 'warning', message: 'A polled log.', timing: 'sampled' };
  for (const messages of [
    [sampled, ...rows],
    [...rows, sampled],
  ]) {
    const session = sessionFrom([hello(), ...messages]);
    const { averageFps, frames: count, ...rest } = assess(session, session.all).figures;
    assert.deepEqual(
      [count, averageFps.toFixed(1), new Set(Object.values(rest))],
      [60, '146.7', new Set([null])],
    );
    assert.deepEqual(totalsOf(session), []);
  }
});

test('frames that never reached the screen are said', () => {
  const { figures, warnings } = assessed(...steady(100).map((frame, i) => [...frame, { displayed: i % 2 }]));
  assert.deepEqual([figures.averageFps, figures.displayedFps], [100, 50]);
  assert.match(warnings[0], /100 a second were drawn, and 50\.0 shown/);
});

test('a saved history has every work and GPU time, and says which frames lost their zones', async () => {
  const zones = repeat(100, () => ['draw', 0, 1]);
  const session = sessionFrom([
    hello(),
    ...steady(21_000).map((frame) => [...frame, { work: 3.2, gpu: 7.1, zones }]),
  ]);
  const copy = await saved(session);
  assert.deepEqual(
    [copy.timeline.workAt(0), copy.timeline.gpuAt(0), copy.timeline.zonesAt(0)],
    [3.2, 7.1, undefined],
  );
  assert.match(copy.warnings.list().join(), /^The first 8,192 frames no longer have their own zones/);
});

test('controls that were cut short are said once', () => {
  const session = new Session();
  const controls = [
    { name: 'level', kind: 'choice', value: 0, choices: repeat(maxChoices + 1, (i) => i) },
    { name: 'script', kind: 'text', value: 'x'.repeat(maxTextLength + 1) },
  ];
  readerInto(session).push(textOf([hello(), { type: 'controls', controls }, { type: 'controls', controls }]));
  assert.deepEqual(session.warnings.list(), [
    'Only the first 64 choices of level are shown.',
    'Only the first 1,024 characters of script are shown.',
  ]);
});
