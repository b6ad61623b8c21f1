import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { RowSplitter, rowsOf } from '../../../src/captures/table/rows';

test('any chunking of a table gives the cells that the parser gives for the whole', () => {
  const cell = fc.constantFrom('a', '16.7', '8\r', '', ' ', '"x,;|\ty"', '"two\nlines"', '5" fan');
  const table = fc.array(fc.array(cell, { minLength: 3, maxLength: 5 }));
  const delimiters = fc.constantFrom(',', ';', '\t', '|');
  const property = fc.property(
    table,
    delimiters,
    fc.integer({ min: 1, max: 60 }),
    (cells, delimiter, size) => {
      const text = cells.map((row) => row.join(delimiter) + '\n').join('');
      const splitter = new RowSplitter(delimiter);
      const rows = [];
      for (let at = 0; at < text.length; at += size)
        splitter.push(text.slice(at, at + size), (row) => rows.push(row));
      assert.deepEqual(rows, rowsOf(text, delimiter).slice(0, -1));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});
