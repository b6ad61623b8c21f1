import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Session } from '../../../../src/frames/session/session';
import { settledRange } from '../../../../src/frames/analysis/settledRange';
import { unpackZones } from '../../../../src/frames/history/pageZones';
import { replay } from '../../../../src/frames/history/replay';
import type { Timeline } from '../../../../src/frames/history/timeline';
import { gameStream } from '../../../support/arbitraries';
import { accountAt } from '../../../../src/frames/account/account';
import {
  allFigures,
  frames,
  hello,
  readerInto,
  repeat,
  seed,
  sessionFrom,
  textOf,
} from '../../../support/streams';

const always = { fromMs: -Infinity, toMs: Infinity };

function reopened(session: Session, range = session.all): Session {
  const copy = new Session();
  readerInto(copy).push(textOf([...replay(session, settledRange(session.timeline, range))]));
  return copy;
}

function framesIn(track: Timeline) {
  return repeat(track.length, (i) => [
    track.startAt(i),
    track.durationAt(i),
    track.workAt(i),
    track.gpuAt(i),
    track.displayedAt(i),
    track.overheadAt(i),
    track.isHitch(i),
    unpackZones(track.zonesAt(i)),
    track.countersAt(i).sort(),
  ]);
}

/** All that a session shows, with times to the microsecond. */
function contents(session: Session): unknown {
  const isLastRunCurrent = session.runs.at(-1)?.hello === session.hello;
  const shown = {
    figures: allFigures(session),
    frames: framesIn(session.timeline),
    threads: [...session.threads].map(([name, track]) => [name, framesIn(track)]).sort(),
    runs: session.runs.map(({ hello, ...run }) => [hello.name, run]),
    hitches: session.hitches
      .in(always)
      .map((hitch) => [
        hitch.index,
        hitch.stacks,
        accountAt(session, hitch.index),
        session.causes.of(hitch)?.label,
      ]),
    marks: session.marks.in(always),
    gaps: session.gaps,
    warnings: session.warnings.list(),
    declared: isLastRunCurrent ? [session.controls, [...session.zoneSites]] : [[], []],
  };
  return JSON.parse(JSON.stringify(shown), (_key, value) =>
    typeof value === 'number' ? Math.round(value * 1000) / 1000 : value,
  );
}

test('saving and opening again changes nothing', () => {
  const property = fc.property(gameStream, (messages) => {
    const session = sessionFrom(messages);
    fc.pre(session.timeline.length > 0);
    assert.deepEqual(contents(reopened(session)), contents(session));
  });
  fc.assert(property, { seed, numRuns: 300 });
});

test('a saved run keeps its final freeze, its doubt, late GPU times and why it has no samples', () => {
  const session = sessionFrom([
    hello(),
    { type: 'unavailable', what: 'samples', reason: 'Not here.' },
    ...frames([10, 10]),
    [20, 10, { displayed: 0 }],
    { type: 'gpu', when: 15, duration: 3.2 },
    { type: 'warning', message: 'Odd clock.', timing: 'broken' },
    { type: 'freeze', when: 30, duration: 900, calls: [] },
    { type: 'pause', reason: 'disconnected' },
  ]);
  const copy = reopened(session);
  assert.deepEqual(contents(copy), contents(session));
  assert.deepEqual([copy.timeline.gpuAt(1), copy.notes.freeze?.durationMs], [3.2, 900]);
});

test('a saved part has its own frames and marks, and the controls as they are now', () => {
  const session = sessionFrom([
    hello(),
    { type: 'controls', controls: [{ name: 'fog', kind: 'number', value: 1 }] },
    ...frames(repeat(500, () => 10)),
    { type: 'value', name: 'fog', value: 2, when: 1500 },
    { type: 'value', name: 'fog', value: 3, when: 4000 },
  ]);
  const copy = reopened(session, { fromMs: 1000, toMs: 1995 });
  assert.equal(copy.timeline.length, 100);
  assert.deepEqual(
    copy.marks.in(always).map(({ atMs, label }) => [atMs, label]),
    [[500, 'fog 2']],
  );
  assert.deepEqual([copy.controls[0].value, copy.controls[0].default], [3, 1]);
});
