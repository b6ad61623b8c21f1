import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { isBlank, type Row, RowSplitter, rowsOf } from '../../../src/captures/table/rows';
import { Shortcut } from '../../../src/captures/table/shortcut';

test('any chunking of a table, with the shortcut, gives the cells that the parser gives for the whole', () => {
  const columns = [1, 3];
  const cell = fc.constantFrom('a', '16.5', '8\r', '', ' ', '"x,;|\ty"', '"two\nlines"', '5" fan');
  const table = fc.array(fc.array(cell, { minLength: 3, maxLength: 5 }));
  const seen = (row: Row) => [row.length, isBlank(row), ...columns.map((column) => row[column])];
  const delimiters = fc.constantFrom(',', ';', '\t', '|');
  const property = fc.property(
    table,
    delimiters,
    fc.integer({ min: 1, max: 60 }),
    (cells, delimiter, size) => {
      const text = cells.map((row) => row.join(delimiter) + '\n').join('');
      const splitter = new RowSplitter(delimiter, Shortcut.for(delimiter, 4, columns));
      const rows: Row[] = [];
      for (let at = 0; at < text.length; at += size) rows.push(...splitter.push(text.slice(at, at + size)));
      assert.deepEqual(rows.map(seen), rowsOf(text, delimiter).slice(0, -1).map(seen));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
