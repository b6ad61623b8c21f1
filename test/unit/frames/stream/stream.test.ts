import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { maxLineLength } from '../../../../protocol/limits';
import { BadLine, parseGameLine } from '../../../../protocol/parse';
import { groupByCause } from '../../../../src/frames/account/causeGroups';
import { Columns } from '../../../../src/frames/analysis/columns';
import { distributionOf } from '../../../../src/frames/analysis/distribution';
import { effectsOf } from '../../../../src/frames/session/effects';
import { replay } from '../../../../src/frames/history/replay';
import { Session } from '../../../../src/frames/session/session';
import { StreamReader } from '../../../../src/frames/stream/streamReader';
import { zoneRowsOf } from '../../../../src/frames/analysis/zones';
import { damagedLines } from '../../../support/arbitraries';
import { allFigures, hello, readerInto, seed, textOf } from '../../../support/streams';

function heard(pieces: string[]): unknown[] {
  const events: unknown[] = [];
  const reader = new StreamReader({
    onMessage: (message) => events.push(message),
    onSkip: (reason) => events.push(reason),
    onUnsupported: (explanation) => events.push(explanation),
  });
  for (const piece of pieces) reader.push(piece);
  reader.end();
  return events;
}

test('any chunking of a stream gives the same messages', () => {
  const property = fc.property(
    damagedLines,
    fc.constantFrom('\n', '\r\n', '\n\n'),
    fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }),
    (lines, lineEnd, lengths) => {
      const text = lines.join(lineEnd);
      const pieces: string[] = [];
      for (let at = 0; at < text.length;)
        pieces.push(text.slice(at, (at += lengths[pieces.length % lengths.length])));
      assert.deepEqual(heard(pieces), heard([text]));
    },
  );
  fc.assert(property, { seed });
});

test('no text makes the parser throw, and what it gives parses to the same again', () => {
  const lines = fc.oneof(damagedLines, fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.json())));
  const property = fc.property(lines, (lines) => {
    for (const message of lines.map(parseGameLine)) {
      if (!message || message instanceof BadLine) continue;
      assert.equal(JSON.stringify(parseGameLine(JSON.stringify(message))), JSON.stringify(message));
    }
  });
  fc.assert(property, { seed });
  assert.ok(parseGameLine('['.repeat(200_000) + ']'.repeat(200_000)) instanceof BadLine);
});

test('no stream makes a session throw, go back in time, or give a figure that is not finite', () => {
  const property = fc.property(damagedLines, (lines) => {
    const session = new Session();
    const reader = readerInto(session);
    reader.push(lines.join('\n'));
    reader.end();
    session.setTargetFps(240);
    const { timeline, all } = session;
    assert.ok(Object.values(allFigures(session)).every(Number.isFinite));
    assert.equal(allFigures(session).frames, timeline.length);
    for (let i = 1; i < timeline.length; i++) assert.ok(timeline.startAt(i) >= timeline.startAt(i - 1));
    assert.ok(distributionOf(timeline, all).edgesMs.every(Number.isFinite));
    new Columns(timeline, all, 20).band((page) => page.durations);
    zoneRowsOf(session, all);
    groupByCause(session.causes.in(all));
    effectsOf(session, all, 5);
    assert.equal([...replay(session, all)].filter(Array.isArray).length, timeline.length);
  });
  fc.assert(property, { seed, numRuns: 200 });
});

test('a line past the limit is skipped once, and the next is read', () => {
  const events = heard([
    textOf([hello()]),
    'x'.repeat(maxLineLength),
    'xx',
    'x'.repeat(maxLineLength),
    '\n[0,16]\n',
  ]);
  assert.deepEqual(events.slice(1), [`the line is longer than ${maxLineLength} characters`, [0, 16]]);
});

test('unknown types and fields are passed over in silence', () => {
  const events = heard([
    textOf([hello(), { type: 'constructor' }, { type: 'vram' }, [0, 16, { vram: 1 }, 'more']]),
  ]);
  assert.deepEqual(events.slice(1), [[0, 16, {}]]);
});

test('a newer protocol is refused with both versions, and nothing after it is read', () => {
  const events = heard([textOf([{ type: 'hello', protocol: 2, unit: 'ticks' }, [0, 16]])]);
  assert.equal(events.length, 1);
  assert.match(String(events[0]), /speaks protocol 2.*reads protocol 1/);
});
