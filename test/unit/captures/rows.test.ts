import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { isBlank, type Row, RowSplitter, rowsOf } from '../../../src/captures/table/rows';
import { Shortcut } from '../../../src/captures/table/shortcut';

test('any chunking of a table, with the shortcut, gives the cells that the parser gives for the whole', () => {
  const columns = [1, 3];
  const odd = ['a', 'ab', '8\r', '', ' ', '.', '1.2.3', '-1', '"x,;|\ty"', '"two\nlines"', '5" fan'];
  const cell = fc.oneof(fc.constantFrom(...odd), fc.stringMatching(/^\d{1,9}(\.\d{0,9})?$/));
  const table = fc.array(fc.array(cell, { minLength: 3, maxLength: 5 }));
  const seen = (row: Row, number = NaN) => [
    row.length,
    isBlank(row),
    row[1],
    number >= 0 ? number : Number(row[3]),
  ];
  const delimiters = fc.constantFrom(',', ';', '\t', '|');
  const property = fc.property(
    table,
    delimiters,
    fc.integer({ min: 1, max: 60 }),
    (cells, delimiter, size) => {
      const text = cells.map((row) => row.join(delimiter) + '\n').join('');
      const shortcut = new Shortcut(delimiter, 4, columns, new Set([3]));
      const splitter = new RowSplitter(delimiter, shortcut);
      const rows: unknown[] = [];
      const onRow = (row: Row) => rows.push(seen(row, row === shortcut.row ? shortcut.numbers[3] : NaN));
      for (let at = 0; at < text.length; at += size) splitter.push(text.slice(at, at + size), onRow);
      assert.deepEqual(
        rows,
        rowsOf(text, delimiter)
          .slice(0, -1)
          .map((row) => seen(row)),
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
