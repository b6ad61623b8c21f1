import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CallSites } from '../../../src/symbols/callSites';

const wrapper = { name: 'syncBufferWrapper', url: 'node:zlib', line: 766, column: 1 };

function lineOfCall(imports, ...statements) {
  const text = [imports, 'function save() {', ...statements, '}'].join('\n');
  const save = { name: 'save', url: 'game.js', line: 2, column: 14, start: [2, 14] };
  return new CallSites(text).locate(save, wrapper).line;
}

test("a call of Node's that runs under another name is found by what the script imported", () => {
  for (const [imports, call] of [
    ["import fs from 'node:fs'; import zlib from 'node:zlib';", 'zlib.deflateSync(text);'],
    ["import * as z from 'zlib';", 'z.deflateSync(text);'],
    ["import { gzipSync, deflateSync as pack } from 'node:zlib';", 'pack(text);'],
    ["const { deflateSync } = require('zlib');", 'deflateSync(text);'],
  ]) {
    assert.equal(lineOfCall(imports, 'const text = describe();', call, 'fs.rmSync(old);'), 4, imports);
  }
});

test('two uses of the module leave the line in doubt, and the function is named where it begins', () => {
  assert.equal(lineOfCall("import zlib from 'zlib';", 'zlib.gzipSync(a);', 'zlib.gzipSync(b);'), 2);
});
