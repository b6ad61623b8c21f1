import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Stack } from '../../sdk/src/protocol/messages';
import { Explainer } from '../../sdk/src/relay/evidence';

const frames = ['tick', 'sortSprites', 'compare', 'onTimer'].map((name, i) => ({
  name,
  resourceId: 0,
  line: i + 1,
  column: 1,
}));
const stacks = [{ frameId: 0 }, { frameId: 1, parentId: 0 }, { frameId: 2, parentId: 1 }, { frameId: 3 }];
const [inTick, inSort, inCompare, inTimer, lost] = [0, 1, 2, 3, undefined];

/** The number of samples that each innermost function is given, for one late frame. */
function explain(stackIds: (number | undefined)[]) {
  const sent: Stack[] = [];
  const explainer = new Explainer((notice) => notice.type === 'stacks' && sent.push(...notice.stacks));
  const samples = stackIds.map((stackId, i) => ({ timestamp: 10 * (i + 1), stackId }));
  explainer.addLateFrame({ whenMs: 0, durationMs: 100, usualMs: 16 });
  explainer.addEvidence({
    type: 'trace',
    skewNs: 0,
    trace: { resources: ['game.js'], frames, stacks, samples },
  });
  return Object.fromEntries(sent.map(({ calls, samples }) => [calls[0]?.name ?? 'outside', samples]));
}

test('samples with no stack go to the function that was running before and after them', () => {
  assert.deepEqual(explain([inSort, lost, lost, inCompare, lost, inSort]), { sortSprites: 5, compare: 1 });
});

test('samples with no stack stay outside JavaScript between two callbacks, and at the ends of a frame', () => {
  assert.deepEqual(explain([lost, inTick, lost, lost, inTimer, lost]), { outside: 4, tick: 1, onTimer: 1 });
});
