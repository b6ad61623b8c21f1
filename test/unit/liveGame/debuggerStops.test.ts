import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DebuggerStops } from '../../../src/liveGame/debuggerStops';

/** Stops of these lengths, and then a wait. */
function afterStops(t, lengthsMs, waitMs = 0) {
  let nowMs = 0;
  t.mock.method(performance, 'now', () => nowMs);
  const stops = new DebuggerStops();
  for (const lengthMs of lengthsMs) {
    stops.stop();
    nowMs += lengthMs;
    stops.resume();
  }
  nowMs += waitMs;
  return (...framesMs) => framesMs.map((frameMs) => stops.held(frameMs));
}

test('the frame that is as long as a stop held it, and the next hitch is a hitch', (t) => {
  assert.deepEqual(afterStops(t, [900])(16, 200, 16, 915, 915), [false, false, false, true, false]);
});

test('one frame can hold the stops of several steps', (t) => {
  assert.deepEqual(afterStops(t, [300, 300, 300])(920, 400), [true, false]);
});

test('a stop that no frame claimed soon was that of another program', (t) => {
  assert.deepEqual(afterStops(t, [100], 5000)(120), [false]);
});
