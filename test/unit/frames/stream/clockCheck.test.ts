import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Frame, GameMessage } from '../../../../protocol/messages';
import { Session } from '../../../../src/frames/session/session';
import { seededRandom } from '../../../../src/frames/compare/random';
import { StreamReader } from '../../../../src/frames/stream/streamReader';
import {
  allFigures,
  assertNear,
  frames,
  hello,
  readerInto,
  realFrameTimesMs,
  repeat,
  seed,
  sessionFrom,
  textOf,
  withoutRealCapture,
} from '../../../support/streams';

/** As a viewer hears a game: each frame when it ends, with ticks of the viewer's own in between. */
function live(messages: GameMessage[]): { heard: GameMessage[]; lines: string[]; session: Session } {
  const heard: GameMessage[] = [];
  const lines: string[] = [];
  const reader = new StreamReader({
    onMessage(message, line = JSON.stringify(message)) {
      heard.push(message);
      lines.push(line);
    },
    onSkip: assert.fail,
    onUnsupported: assert.fail,
  });
  let nowMs = 0;
  for (const message of [hello(), ...messages]) {
    const sentMs = Array.isArray(message) ? Math.max(nowMs, message[0] + message[1]) : nowMs;
    for (; nowMs + 100 < sentMs; nowMs += 100) reader.tick(nowMs);
    reader.push(textOf([message]), (nowMs = sentMs));
  }
  reader.end();
  return { heard: heard.slice(1), lines, session: sessionFrom(heard) };
}

function jittered(count: number, ms = 16.667, share = 0.03): number[] {
  const random = seededRandom(seed);
  return repeat(count, () => ms * (1 + share * (2 * random() - 1)));
}

const restated = (times: number[], statedOf: (ms: number) => number): Frame[] =>
  frames(times).map(([when, ms]) => [when, statedOf(ms)]);

test('each frame of an honest game passes at once and as it is, whatever its times and pauses', () => {
  const step = fc.record({
    ms: fc.oneof({ weight: 9, arbitrary: fc.double({ min: 0.6, max: 40, noNaN: true }) }, fc.nat(60_000)),
    pauseMs: fc.option(fc.nat(1e6), { freq: 2 }).map((ms) => (ms !== null && ms % 9 === 0 ? ms : 0)),
  });
  const property = fc.property(fc.array(step, { maxLength: 400, size: 'max' }), (steps) => {
    let heard: GameMessage | undefined;
    const reader = new StreamReader({
      onMessage: (message) => (heard = message),
      onSkip: assert.fail,
      onUnsupported: assert.fail,
    });
    const send = (message: GameMessage) => {
      reader.push(textOf([message]), 0);
      assert.deepEqual(heard, message);
    };
    let when = 1e9;
    send(hello());
    for (const { ms, pauseMs } of steps) {
      if (pauseMs) send({ type: 'pause' });
      send([(when += pauseMs), ms]);
      when += ms;
    }
  });
  fc.assert(property, { seed });
});

test(
  "a real game's uneven frames are left alone, however they are stamped",
  { skip: withoutRealCapture },
  () => {
    const real = frames(realFrameTimesMs());
    const random = seededRandom(seed);
    const stamps: Record<string, (frame: Frame, index: number) => number> = {
      'at the end': ([when, ms]) => when + ms,
      'in whole ms': ([when]) => Math.round(when),
      "by Windows' tick": ([when]) => when - (when % 15.625),
      'in whole seconds': ([when]) => when - (when % 1000),
      'anywhere in the frame': ([when, ms]) => when + random() * ms,
      'with 0.5% of the time left out': ([when]) => 1.005 * when,
    };
    for (const [how, stampOf] of Object.entries(stamps)) {
      const sent = real.map((frame, index): Frame => [stampOf(frame, index), frame[1]]);
      const { heard, session } = live(sent);
      assert.deepEqual(session.warnings.list(), [], how);
      assert.deepEqual(heard, sent, how);
    }
  },
);

test('a stall that the stated times hide is a hitch of its true length, down to one missed refresh', () => {
  let mean = 16.667;
  const deltas: Record<string, (ms: number) => number> = {
    fixed: () => 16.667,
    clamped: (ms) => Math.min(ms, 20),
    smoothed: (ms) => (mean += (ms - mean) / 10),
  };
  for (const [kind, statedOf] of Object.entries(deltas)) {
    for (const stallMs of [33.333, 500, 4000]) {
      if (kind === 'clamped' && stallMs < 40) continue;
      mean = 16.667;
      const { session } = live(
        frames(jittered(300).with(100, stallMs)).map(([when, ms]) => [when + ms, statedOf(ms)]),
      );
      const { frames: count, hitches, maxMs } = allFigures(session);
      const what = `${kind} ${stallMs}: ${session.warnings.list().join()}`;
      assert.deepEqual([count, hitches, maxMs, session.gaps.length], [300, 1, stallMs, 0], what);
      assert.match(
        session.warnings.list().join(),
        /^The stated frame times disagree with the clock[^.]+\.[^.]+\.$/,
        what,
      );
    }
  }
});

test('a fixed delta in a game that runs slower reads the true rate, and is not shown as work', () => {
  for (const fps of [57, 30]) {
    const { session } = live(restated(jittered(1500, 1000 / fps), () => 16.667));
    assertNear(allFigures(session).averageFps, fps, 0.2);
    assert.equal(session.timeline.workAt(1400), undefined);
  }
});

test('durations that are work give the true rate, and each notice still follows its frame', () => {
  const sent = restated(jittered(200), () => 3).flatMap((frame): GameMessage[] => [
    frame,
    { type: 'gc', when: frame[0], duration: 1 },
  ]);
  const { heard, session } = live(sent);
  assertNear(allFigures(session).p50Ms, 16.667, 0.1);
  assert.equal(session.timeline.workAt(50), 3);
  const kinds = heard.filter((message) => Array.isArray(message) || message.type === 'gc').map(Array.isArray);
  assert.deepEqual(
    kinds.slice(0, 398),
    repeat(398, (i) => i % 2 === 0),
  );
});

test('a hole among frames that follow the clock exactly is a gap, and no hitch', () => {
  const { session } = live(frames(jittered(300)).toSpliced(100, 30));
  assert.deepEqual([allFigures(session).hitches, session.gaps.length], [0, 1]);
  assert.match(session.warnings.list().join(), /no frame accounts for/);
});

const ticked = (tickMs: number, fps: number) =>
  frames(
    repeat(
      1000,
      (i) => tickMs * (Math.floor(((i + 1) * 1000) / fps / tickMs) - Math.floor((i * 1000) / fps / tickMs)),
    ),
  );

const faults: [what: string, sent: Frame[], warning: RegExp, timing?: string][] = [
  ['a clock that stands still', frames(repeat(120, () => 0)), /stood still/, 'broken'],
  ['a clock that stops', frames([...jittered(2000), ...repeat(700, () => 0)]), /stood still/, 'broken'],
  [
    'a clock that stops near the end',
    frames([...jittered(600), ...repeat(100, () => 0)]),
    /stood still/,
    'broken',
  ],
  ['a fixed delta at a fixed time', repeat(120, () => [0, 16]), /stood still/, 'broken'],
  ['measured frames at a fixed time', jittered(300).map((ms) => [0, ms]), /start times stand still/],
  ['a clock of whole seconds', ticked(1000, 60), /coarsely/, 'broken'],
  ["Windows' tick at 90 FPS", ticked(15.625, 90), /coarsely/, 'broken'],
  ["Windows' tick at 75 FPS", ticked(15.625, 75), /coarsely/, 'broken'],
  ['a clock of whole ms at 3,000 FPS', ticked(1, 3000), /coarsely.*under 4 ms/],
  ['frame() called twice', frames(jittered(120).flatMap((ms) => [0.02, ms])), /twice/, 'broken'],
  [
    'frame() called twice under a rounded clock',
    frames(jittered(120).flatMap((ms) => [0, ms])),
    /twice/,
    'broken',
  ],
  [
    'frame() called three times',
    frames(jittered(120).flatMap((ms) => [0.01, 0.3, ms])),
    /twice or more/,
    'broken',
  ],
  [
    'frame() called twice, now and then with a collection between',
    frames(jittered(400).flatMap((ms, i) => [i % 15 ? 0.05 : 1.5, ms])),
    /twice/,
    'broken',
  ],
  ['each frame sent twice', frames(jittered(200)).flatMap((frame) => [frame, frame]), /polled/, 'sampled'],
  ['a clock at half speed', frames(jittered(200)).map(([when, ms]) => [when / 2, ms]), /add up to more/],
  ['a frame a second', repeat(20, (i) => [1000 * i, 16]), /polled/, 'sampled'],
];

for (const [what, sent, warning, timing] of faults) {
  test(`${what} gets one warning that names the cause`, () => {
    const { session } = live(sent);
    assert.equal(session.warnings.list().length, 1, session.warnings.list().join());
    assert.match(session.warnings.list()[0], warning);
    assert.equal(session.notes.doubt?.timing, timing);
  });
}

test('a loop that catches up, and a short burst of empty frames, get no warning', () => {
  const random = seededRandom(seed);
  const catchingUp = repeat(3000, () => (random() < 0.2 ? [33, 0.1] : [16.6])).flat();
  const loading = [
    ...jittered(600),
    ...repeat(40, () => [0.01, 16]).flat(),
    ...repeat(20, () => 0),
    ...jittered(600),
  ];
  for (const times of [catchingUp, loading])
    assert.deepEqual(live(frames(times)).session.warnings.list(), []);
});

test('a recording of what was corrected live opens with the same figures and warnings', () => {
  const times = jittered(300).with(100, 500);
  const games = [
    restated(times, () => 3),
    restated(times, () => 16.667),
    frames(times).toSpliced(50, 30),
    ...faults.map(([, sent]) => sent),
  ];
  for (const sent of games) {
    const { lines, session } = live(sent);
    const reopened = new Session();
    const reader = readerInto(reopened);
    reader.push(lines.join('\n'));
    reader.end();
    assert.deepEqual(
      [allFigures(reopened), reopened.warnings.list()],
      [allFigures(session), session.warnings.list()],
    );
  }
});

test('frames that wait to be judged are passed on when the game falls silent', () => {
  const session = new Session();
  const reader = readerInto(session);
  reader.push(
    textOf([hello(), [0, 16], [16, 16], [500, 16], { type: 'freeze', when: 516, duration: 500 }]),
    0,
  );
  assert.deepEqual([session.timeline.length, reader.isWaiting], [2, true]);
  reader.tick(400);
  assert.deepEqual([session.timeline.length, session.freeze?.durationMs, reader.isWaiting], [3, 500, false]);
});

test("a recording's correction is known by its code whatever its words, and in an old recording by its text", () => {
  const released =
    'The durations fill only part of the time, so they are shown as work, and the frame time is the gap between starts.';
  const partFrames = repeat(200, (i) => [20 * i, 5]);
  const frameMsAfter = (warning) =>
    live([{ type: 'warning', ...warning }, ...partFrames]).session.timeline.durationAt(100);
  assert.deepEqual(
    [{ code: 'work', message: 'Other words.' }, { message: released }, { message: 'Other words.' }].map(
      frameMsAfter,
    ),
    [5, 5, 20],
  );
});
