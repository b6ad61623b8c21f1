import assert from 'node:assert/strict';
import { test } from 'node:test';
import { seededRandom } from '../../../../src/frames/compare/random';
import type { UnitOverrides } from '../../../../src/frames/stream/plainUnits';
import { Session } from '../../../../src/frames/session/session';
import { units } from '../../../../src/frames/units';
import {
  allFigures,
  assertNear,
  assertRealFigures,
  type PlainFormat,
  type PlainLine,
  plainLines,
  readerInto,
  realFrameTimesMs,
  repeat,
  seed,
  withoutRealCapture,
} from '../../../support/streams';

const deliveries = ['paced', 'burst', 'file'] as const;
const epochNs = 1_750_000_000_123_456_789n;
const pairings = units.flatMap((whenUnit) => units.map((durationUnit) => ({ whenUnit, durationUnit })));
const ns = { whenUnit: 'ns', durationUnit: 'ns' } as const;
const epochMs = { whenUnit: 'ms', durationUnit: 'ns', epochNs } as const;

/** A live stream is left open, and arrives in batches 20 ms apart on a clock of the test's own. */
function read(lines: PlainLine[], delivery: (typeof deliveries)[number], overrides?: UnitOverrides): Session {
  const session = new Session();
  const reader = readerInto(session, overrides);
  let nowMs = 0;
  for (const { text, sentMs } of lines) {
    for (; delivery === 'paced' && nowMs < sentMs; nowMs += 20) if (nowMs % 100 === 0) reader.tick(nowMs);
    reader.push(text, delivery === 'file' ? undefined : nowMs);
  }
  if (delivery === 'file') reader.end();
  else for (const laterMs of [500, 3000, 3600]) reader.tick(nowMs + laterMs);
  return session;
}

function eachDelivery(lines: PlainLine[], check: (session: Session, what: string) => void, label = '') {
  for (const delivery of deliveries) {
    const session = read(lines, delivery);
    check(session, `${label} ${delivery} (${session.warnings.list().join(' ')})`);
  }
}

function steady(fps: number, count: number): number[] {
  const random = seededRandom(seed);
  return repeat(count, () => (1000 / fps) * (0.95 + 0.1 * random()));
}

test('every pairing of units reads right from 20 to 5,000 FPS, paced, as a burst and as a file', () => {
  for (const fps of [20, 60, 430, 5000]) {
    const times = steady(fps, Math.min(5 * fps, 2500));
    for (const pairing of pairings) {
      const lines = plainLines(times, { ...pairing, epochNs, fractional: pairing.whenUnit === 's' });
      const check = (session: Session, what: string) => {
        assert.equal(session.timeline.length, times.length, what);
        assertNear(allFigures(session).averageFps, fps, fps / 100, what);
        assert.match(session.warnings.list().join(), /^The stream states no units. Assumed: [^.]+\.$/, what);
      };
      eachDelivery(lines, check, JSON.stringify([fps, pairing]));
    }
  }
});

test('the pace of a live stream tells a rate that a file could not: 2 FPS, and 20,000', () => {
  for (const [fps, count] of [
    [2, 30],
    [20_000, 12_000],
  ]) {
    const lines = plainLines(steady(fps, count), { whenUnit: 'us', durationUnit: 'us' });
    assertNear(allFigures(read(lines, 'paced')).averageFps, fps, fps / 50);
  }
});

test('a start time past 2^53 keeps its last digit', () => {
  const lines = plainLines(
    repeat(100, () => 16.000001),
    { ...ns, epochNs: 2n ** 64n - 10n ** 10n, workMs: () => 3 },
  );
  const { p50Ms, maxMs } = allFigures(read(lines, 'file'));
  assert.deepEqual([p50Ms, maxMs], [16.000001, 16.000001]);
});

test('a coarse clock changes no frame time', () => {
  const clocks: PlainFormat[] = [epochMs, { ...epochMs, tickMs: 15.625 }, { ...epochMs, whenUnit: 's' }];
  for (const [i, clock] of clocks.entries()) {
    for (const fps of [60, 430, 3000]) {
      const times = steady(fps, 4 * fps).with(2 * fps, 80);
      const check = (session: Session, what: string) => {
        const { frames, maxMs, hitches } = allFigures(session);
        assert.deepEqual([frames, maxMs, hitches, session.gaps.length], [times.length, 80, 1, 0], what);
      };
      eachDelivery(plainLines(times, clock), check, `clock ${i} at ${fps}`);
    }
  }
});

test('60 FPS with durations of only the work reads 60, and shows them as work', () => {
  const clocks: PlainFormat[] = [
    ns,
    epochMs,
    { ...epochMs, durationUnit: 'us' },
    { ...epochMs, whenUnit: 's' },
  ];
  for (const [clock, workMs] of [
    ...clocks.map((clock) => [clock, 3] as const),
    [ns, 0.02],
    [ns, 0],
  ] as const) {
    const lines = plainLines(steady(60, 600), { ...clock, workMs: () => workMs });
    const check = (session: Session, what: string) => {
      assertNear(allFigures(session).averageFps, 60, 1, what);
      assert.equal(allFigures(session).hitches, 0, what);
      assert.equal(session.timeline.workAt(5), workMs, what);
    };
    eachDelivery(lines, check, `${clock.whenUnit} ${workMs}`);
  }
});

test('a game that fills its frames while loading, and idles later, comes to read 60', () => {
  const lines = plainLines(steady(60, 900), { ...ns, workMs: (i) => (i < 100 ? 16 : 3) });
  const { timeline } = read(lines, 'paced');
  assertNear(timeline.durationAt(timeline.endIndex - 1), 16.7, 1);
  assertNear(timeline.endMs, 15_000, 100);
});

test('a timestamp taken at the end of the frame gives the same frames, with no holes', () => {
  const times = steady(60, 300).with(3, 90).with(100, 400).with(299, 250);
  eachDelivery(plainLines(times, { ...epochMs, stampAtEnd: true }), (session, what) => {
    const { frames, maxMs, hitches, averageFps } = allFigures(session);
    assert.deepEqual([frames, maxMs, hitches], [300, 400, 3], what);
    assertNear(session.all.toMs, (1000 * frames) / averageFps, 0.001, what);
  });
});

test('uneven work makes no hitch, and a real one is found, at whichever end the work is stamped', () => {
  const random = seededRandom(seed);
  const work = repeat(600, (i) => (i === 300 ? 40 : i < 60 ? 2 + 4 * random() : 1 + 14 * random()));
  const times = work.map((ms) => Math.max(ms, 16));
  for (const stampAtEnd of [false, true]) {
    eachDelivery(plainLines(times, { ...ns, stampAtEnd, workMs: (i) => work[i] }), (session, what) => {
      const hitches = session.hitches
        .in(session.all)
        .map((hitch) => [Math.round(hitch.durationMs), hitch.workMs]);
      assert.deepEqual(hitches, [[40, 40]], what);
    });
  }
});

test('one wild timestamp or duration, wherever it comes, spoils no figure', () => {
  const wildWhens = ['0', '5', '1750000900000', '18446744073709551615'];
  const wildDurations = ['4294967295', '900000000000', '18446744073709551615'];
  const spoilers = [
    ...wildWhens.map((when) => (text: string) => text.replace(/\d+/, when)),
    ...wildDurations.map((duration) => (text: string) => text.replace(/\d+\]/, `${duration}]`)),
  ];
  for (const workMs of [undefined, () => 3]) {
    const lines = plainLines(steady(60, 200), { ...epochMs, workMs });
    for (const spoil of spoilers) {
      for (const at of [0, 1, 7, 100]) {
        const wild = { ...lines[at], text: spoil(lines[at].text) };
        const check = (session: Session, what: string) => {
          const { frames, averageFps, maxMs } = allFigures(session);
          assertNear(frames, 199, 2, what);
          assertNear(averageFps, 60, 0.5, what);
          assertNear(maxMs, 17.5, 1, what);
        };
        eachDelivery(lines.with(at, wild), check, `${wild.text} at ${at}, work ${!!workMs}`);
      }
    }
  }
});

test('junk among the pairs is skipped and counted', () => {
  const junk = ['starting up', '[1]', '[-5,3]', '[1e999,2]', '["a","b"]', '{"type":"mark"}', '[NaN,1]'];
  const lines = plainLines(steady(60, 70), ns).flatMap((line, i) => [
    { ...line, text: line.text.replace('\n', '\r\n\r\n') },
    { ...line, text: `${junk[i % junk.length]}\n` },
  ]);
  eachDelivery(lines, ({ timeline, warnings }) =>
    assert.deepEqual([timeline.length, warnings.skippedLines], [70, 70]),
  );
});

test('a long silence and a clock that starts again are gaps, in no figure', () => {
  for (const workMs of [undefined, () => 3]) {
    const part = (startS: bigint, sentMs: number) =>
      plainLines(steady(60, 60), { ...ns, workMs, epochNs: startS * 10n ** 9n }).map((line) => ({
        ...line,
        sentMs: line.sentMs + sentMs,
      }));
    eachDelivery([...part(50n, 0), ...part(70n, 20_000), ...part(0n, 21_000)], (session, what) => {
      assert.deepEqual(
        session.gaps.map((gap) => gap.reason),
        ['pause', 'clock'],
        what,
      );
      assertNear(allFigures(session).maxMs, 17.5, 0.1, what);
    });
  }
});

test('a game that draws one frame and then loads is read right once it runs', () => {
  const lines = plainLines([5000, ...steady(60, 300)], { ...epochMs, workMs: () => 3 });
  const session = read(lines, 'paced');
  assertNear(session.timeline.durationAt(session.timeline.endIndex - 1), 16.7, 1.5);
  assert.match(session.warnings.list().join(), /start times in milliseconds, durations in nanoseconds/);
});

test('stated units are used in place of a guess, and then nothing is assumed', () => {
  const lines = plainLines(steady(2, 20), { whenUnit: 'us', durationUnit: 'us' });
  assertNear(allFigures(read(lines, 'file')).averageFps, 2000, 50);
  assertNear(allFigures(read(lines, 'file', { whenUnit: 'us' })).averageFps, 2, 0.05);
  assert.deepEqual(read(lines, 'file', { whenUnit: 'us', durationUnit: 'us' }).warnings.list(), []);
});

test('a clock that never moves leaves the durations to stand alone', () => {
  const lines = steady(60, 100).map((ms, i) => ({ text: `[0,${Math.round(ms * 1000)}]\n`, sentMs: 17 * i }));
  eachDelivery(lines, (session, what) => assertNear(allFigures(session).averageFps, 60, 0.5, what));
});

test(
  'a real capture gives its figures in any units, however it arrives',
  { skip: withoutRealCapture },
  () => {
    const times = realFrameTimesMs();
    // Each pairing is read with one kind of timestamp, and each unit meets both kinds.
    for (const [i, pairing] of pairings.entries()) {
      const stampAtEnd = (i + Math.floor(i / units.length)) % 2 === 1;
      const lines = plainLines(times, { ...pairing, epochNs, stampAtEnd });
      eachDelivery(lines, assertRealFigures, JSON.stringify([pairing, stampAtEnd]));
    }
    for (const speed of [2, 30, 300, 3000]) {
      for (const format of [ns, epochMs, { whenUnit: 'us', durationUnit: 'us' } as const]) {
        const lines = plainLines(times, format).map((line) => ({ ...line, sentMs: line.sentMs / speed }));
        assertRealFigures(read(lines, 'paced'), `${format.whenUnit} at ${speed} times its speed`);
      }
    }
  },
);
