import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { TextBuffer } from '../../../sdk/src/server/textBuffer';
import { seed } from '../../support/streams';

test('text and numbers come out as joining them would give, at any length', () => {
  const nearPowerOfTen = fc.tuple(fc.nat(17), fc.nat(2)).map(([power, step]) => 10 ** power + step - 1);
  const text = fc.oneof(fc.string({ unit: 'grapheme' }), fc.constant('é'.repeat(40_000)));
  const part = fc.oneof(nearPowerOfTen, fc.maxSafeNat(), fc.nat(), fc.double(), text);
  const buffer = new TextBuffer();
  const property = fc.property(fc.array(part), (parts) => {
    for (const item of parts) {
      if (typeof item === 'string') buffer.add(item);
      else buffer.addNumber(item);
    }
    assert.equal(
      buffer.take(),
      parts.map((item) => (typeof item === 'string' ? item : JSON.stringify(item))).join(''),
    );
  });
  fc.assert(property, { seed, numRuns: 300 });
});
