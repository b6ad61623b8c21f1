import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { GameMessage } from '../../../../protocol/messages';
import { Session } from '../../../../src/frames/session/session';
import { maxGaps, maxMarks, maxRuns, maxWarnings, pageFrames } from '../../../../src/frames/limits';
import { figures, openContent } from '../../../support/captures';
import { hello, repeat, sessionFrom, textOf } from '../../../support/streams';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc') as () => void;

function heldBytes(): number {
  // The second pass waits for the first to free its array buffers.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const name = (i: number) => `name ${i} `.padEnd(100, '.');
const site = (i: number) => ({ name: name(i), url: name(i), line: i, column: 1 });
const hitch = (i: number): GameMessage[] => [
  [100 * i, 5],
  [100 * i + 5, 5],
  [100 * i + 10, 50 + (i % 40)],
];

const floods: Record<string, (i: number) => GameMessage[]> = {
  'zones and counters': (i) => [[i, 1, { zones: [[name(i), 0, 1]], counters: { [name(i)]: i } }]],
  'zone sites': (i) => [{ type: 'zone', name: name(i), site: site(i) }],
  marks: (i) => [{ type: 'mark', when: i, label: name(i) }],
  values: (i) => [{ type: 'value', name: name(i), value: i, when: 1 }],
  threads: (i) => [{ type: 'thread', name: name(i), frame: [i, 1] }],
  warnings: (i) => [{ type: 'warning', message: name(i) }],
  gaps: (i) => [{ type: 'dropped', frames: 1 }, [i, 1]],
  runs: (i) => [hello({ name: name(i) }), [0, 1]],
  'messages before any frame': (i) => [...(i ? [] : [hello()]), { type: 'mark', when: i, label: name(i) }],
  hitches: hitch,
  stacks: (i) => [
    ...hitch(i),
    { type: 'stacks', when: 100 * i + 20, stacks: [{ duration: 40, samples: 9, calls: [site(i)] }] },
    { type: 'gc', when: 100 * i + 20, duration: 1 },
  ],
};

for (const [what, messagesAt] of Object.entries(floods)) {
  test(`endless ${what} stop growing a session`, () => {
    const session = sessionFrom([hello(), [0, 1]], { maxFrames: pageFrames });
    const feed = (from: number, to: number) => {
      for (let i = from; i < to; i++) for (const message of messagesAt(i)) session.apply(message);
      return heldBytes();
    };
    const full = feed(0, 4 * pageFrames);
    // Keeping even the names of this many would take 5 MB.
    const grown = feed(4 * pageFrames, 12 * pageFrames) - full;
    assert.ok(grown < 2e6, `it grew by ${grown} bytes`);
    assert.ok(session.timeline.length > 0);
  });
}

test("a game's warnings cannot crowd out the count of skipped lines", () => {
  const session = new Session();
  for (let i = 0; i < maxWarnings + 5; i++) session.apply({ type: 'warning', message: name(i) });
  session.warnings.skipped('it is junk');
  assert.deepEqual(session.warnings.list().slice(maxWarnings), [
    'Left out 5 more warnings.',
    'Skipped 1 line: it is junk.',
  ]);
});

test('a file with too many marks, gaps or runs says so, and has every frame in a run', async () => {
  const lines = [
    ...repeat(maxRuns + 1, () => [hello(), [0, 10]]).flat(),
    ...repeat(maxGaps + 2, (i) => [{ type: 'pause' }, [20 * (i + 1), 10]]).flat(),
    ...repeat(maxMarks + 3, (when) => ({ type: 'mark', when, label: 'x' })),
  ];
  const capture = await openContent(textOf(lines));
  assert.match(capture.session.warnings.list().join(), /oldest 1 run .*oldest 2 gaps.*oldest 3 marks/);
  assert.equal(figures(capture).frames, maxRuns + maxGaps + 3);
  assert.equal(capture.session.runs[0].range.fromMs, 0);
});
