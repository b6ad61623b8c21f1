import fc from 'fast-check';
import type { FrameDetail, GameMessage } from '../../protocol/messages';
import { hello } from './streams';

/** Every time is a whole number of µs, so a saved stream holds it exactly. */
const us = (max: number) => fc.integer({ min: 0, max });
const name = fc.constantFrom('physics', 'draw', '__proto__', 'é 🎮', '');
const site = fc.record({ name, url: fc.constantFrom('', '/game/a.ts'), line: us(90), column: us(9) });
const frameUs = fc.oneof({ weight: 6, arbitrary: fc.integer({ min: 7000, max: 9000 }) }, us(90_000));
const detail: fc.Arbitrary<FrameDetail> = fc.record(
  {
    work: us(9000),
    overhead: us(2000),
    zones: fc.array(fc.tuple(name, us(5000), us(50_000)), { maxLength: 4 }),
    counters: fc.dictionary(name, fc.integer(), { maxKeys: 3 }),
  },
  { requiredKeys: [] },
);

/** One thing that a game does, given its clock. */
type Step = (clock: { now: number; lastFrame: number }) => GameMessage[];

const frameStep = fc.tuple(frameUs, fc.option(detail)).map(([duration, extra]): Step => (clock) => {
  clock.lastFrame = clock.now;
  clock.now += duration + 1;
  return [extra ? [clock.lastFrame, duration + 1, extra] : [clock.lastFrame, duration + 1]];
});

const stack = fc.record({ duration: us(40_000), samples: us(9), calls: fc.array(site, { maxLength: 3 }) });
const gap = fc.constantFrom<GameMessage>(
  { type: 'pause' },
  { type: 'pause', reason: 'debugger' },
  { type: 'pause', reason: 'disconnected' },
  { type: 'dropped', frames: 3 },
);

const otherStep = fc.oneof(
  name.map((label): Step => ({ now }) => [{ type: 'mark', when: now + 5, label }]),
  fc
    .tuple(name, us(9))
    .map(([name, value]): Step => ({ now }) => [{ type: 'value', name, value, when: now + 5 }]),
  name.map((name): Step => () => [{ type: 'controls', controls: [{ name, kind: 'number', value: 1 }] }]),
  fc.tuple(name, site).map(([name, site]): Step => () => [{ type: 'zone', name, site }]),
  fc
    .tuple(name, frameUs, detail)
    .map(([name, duration, extra]): Step => ({ now }) => [
      { type: 'thread', name, frame: [now + 5, duration, extra] },
    ]),
  fc
    .array(stack, { maxLength: 3 })
    .map((stacks): Step => ({ lastFrame }) => [{ type: 'stacks', when: lastFrame, stacks }]),
  us(50_000).map((duration): Step => ({ lastFrame }) => [{ type: 'gc', when: lastFrame, duration }]),
  fc.tuple(gap, us(500_000_000)).map(([notice, length]): Step => (clock) => {
    clock.now += length;
    return [notice];
  }),
  us(5_000_000).map((when): Step => (clock) => {
    clock.now = when;
    return [];
  }),
  fc
    .record({ startedAt: fc.option(us(2), { nil: undefined }), targetFps: fc.constantFrom(30, 60, 144) })
    .map((fields): Step => () => [hello({ unit: 'us', ...fields })]),
);

/** A stream such as a game could send, with every kind of message, restarts and a clock that jumps. */
export const gameStream: fc.Arbitrary<GameMessage[]> = fc
  .array(fc.oneof({ weight: 2, arbitrary: frameStep }, otherStep), { maxLength: 120, size: 'max' })
  .map((steps) => {
    const clock = { now: 1_000_000, lastFrame: 0 };
    return [hello({ unit: 'us' }), ...steps.flatMap((step) => step(clock))];
  });

const wildNumber = fc.oneof(fc.constantFrom(0, -1, 1e-320, 2 ** 53, 2 ** 64, 1e300), fc.nat(), fc.double());

/** The lines of a game's stream, with some of their values replaced by anything at all. */
export const damagedLines: fc.Arbitrary<string[]> = fc
  .tuple(
    gameStream,
    fc.array(fc.oneof(wildNumber, wildNumber, fc.jsonValue({ maxDepth: 2 })), { minLength: 1 }),
    fc.integer({ min: 3, max: 40 }),
    fc.boolean(),
  )
  .map(([messages, values, oneIn, isPlain]) => {
    let seen = 0;
    const hole = (_key: string, value: unknown) => (++seen % oneIn ? value : `hole ${seen % values.length}`);
    return messages
      .filter((item) => !isPlain || Array.isArray(item))
      .map((item) =>
        JSON.stringify(item, hole).replace(/"hole (\d+)"/g, (_, i) => JSON.stringify(values[i])),
      );
  });
