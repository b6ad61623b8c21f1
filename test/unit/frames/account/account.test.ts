import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { packSpans } from '../../../../protocol/spans';
import { accountAt } from '../../../../src/frames/account/account';
import { parts } from '../../../../src/frames/account/parts';
import { replay } from '../../../../src/frames/history/replay';
import {
  at,
  callback,
  collect,
  end,
  judge,
  play,
  render,
  run,
  stall,
  starve,
  wait,
} from '../../../support/playedGame';
import {
  assertNear,
  frames,
  hello,
  repeat,
  seed,
  sessionFrom,
  textOf,
  readerInto,
} from '../../../support/streams';

const update = at('update', 11);

function assertAccount(account, expected, tolerance = 0.15) {
  for (const part of parts) assertNear(account[part], expected[part] ?? 0, tolerance, part);
}

const mixed = () => [
  run(3, update),
  collect(1),
  stall('upload', 2, [update]),
  wait(4, update),
  starve(1.5),
  end,
];

test('each part has the time that the thread spent on it', () => {
  const { account, warnings } = judge(play(300, mixed));
  assertAccount(account.all, { code: 3, garbage: 1, graphics: 2, wait: 4, system: 1.5, idle: 5.17 });
  assertAccount(account.slow, {}, 0);
  assert.deepEqual(warnings, []);
});

test('a saved run has the same account', () => {
  const stepsOf = (index) => [...mixed(), index % 40 === 0 && starve(20)];
  const { session, account } = judge(play(700, stepsOf));
  const copy = sessionFrom([]);
  readerInto(copy).push(textOf([...replay(session, session.all)]));
  for (const frames of ['all', 'slow'])
    assertAccount(judge([...replay(copy, copy.all)]).account[frames], account[frames], 0.01);
});

test('evidence that comes before its frames counts as if it came after them', () => {
  const [first, ...rest] = play(100, mixed);
  const [framesOnly, notices] = [rest.filter(Array.isArray), rest.filter((it) => !Array.isArray(it))];
  const early = judge([first, framesOnly[0], ...notices, ...framesOnly.slice(1)]);
  assertAccount(early.account.all, judge([first, ...rest]).account.all, 0.01);
});

test("a page's callbacks, the browser's work and the rest are told apart with no clocks or samples", () => {
  const stepsOf = () => [callback('animation', run(3, update)), render(5), callback('timer', run(2, update))];
  assertAccount(judge(play(100, stepsOf, { clocks: false, samples: false })).account.all, {
    code: 5,
    browser: 5,
    idle: 6.67,
  });
});

test('where spans overlap, each moment counts once, in whatever order they come', () => {
  const span = (when, duration, kind, name = '') =>
    packSpans([{ when, duration, activity: { kind, name } }])[0];
  const notices = [
    span(0, 10, 'callback', 'animation'),
    span(2, 4, 'browser', 'layout'),
    { type: 'gc', when: 5, duration: 2 },
    span(10, 20, 'browser', 'rendering'),
    span(12, 6, 'browser', 'paint'),
    span(24, 10, 'gpu'),
    span(28, 8, 'gpu'),
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(notices, { minLength: notices.length }), (shuffled) => {
      const session = sessionFrom([hello(), ...frames([40]), ...shuffled]);
      assertAccount(accountAt(session, 0), { code: 5, garbage: 2, browser: 17, gpu: 12, unknown: 4 }, 0.01);
    }),
    { seed, numRuns: 40 },
  );
});

test('the parts are never negative and add up to the frame less our overhead, whatever senders say', () => {
  const ms = fc.integer({ min: 0, max: 90 });
  const notice = fc.oneof(
    fc.record({ type: fc.constant('gc'), when: ms, duration: ms }),
    fc.record({ type: fc.constant('gpu'), when: ms, duration: ms }),
    fc.record({
      type: fc.constant('stall'),
      kind: fc.constantFrom('shader', 'gpu', 'layout', 'system'),
      when: ms,
      duration: ms,
    }),
    fc.record({ type: fc.constant('usage'), when: ms, stretches: fc.tuple(ms, ms, ms) }),
    fc
      .record({
        when: ms,
        duration: ms,
        activity: fc.record({
          kind: fc.constantFrom('callback', 'browser', 'gpu'),
          name: fc.constant('animation'),
        }),
      })
      .map((it) => packSpans([it])[0]),
  );
  const detail = fc.record({ work: ms, overhead: fc.integer({ min: 0, max: 3 }) }, { requiredKeys: [] });
  const property = fc.property(fc.array(notice), detail, (notices, given) => {
    const { session, verdict } = judge([
      hello(),
      [0, 12, given],
      [12, 50, given],
      [62, 0],
      [62, 20, given],
      ...notices,
    ]);
    assert.doesNotMatch(verdict.text, /NaN|undefined|Infinity/);
    for (const index of [0, 1, 2, 3]) {
      const times = Object.values(accountAt(session, index));
      assert.ok(times.every((time) => time >= 0));
      assertNear(
        times.reduce((a, b) => a + b),
        session.timeline.durationAt(index) - session.timeline.overheadAt(index),
        1e-6,
      );
    }
  });
  fc.assert(property, { seed, numRuns: 300 });
});

test('a game that says only how long its frames are has no part but unknown', () => {
  assertAccount(judge([hello(), ...frames(repeat(50, () => 10))]).account.all, { unknown: 10 }, 1e-9);
});

test('samples that differ from the clocks by more than a fifth get a warning, and the clocks size the part', () => {
  const { account, warnings } = judge(play(200, () => [run(4, update), { ...run(6), calls: [] }, end]));
  assertNear(account.all.code, 10, 0.15);
  assert.match(warnings.join(), /samples show 0\.8 s of running code, and the clocks 2\.0 s/);
});
