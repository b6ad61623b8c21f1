import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxStackDepth, maxStacksPerFrame } from '../../../protocol/limits';
import { toLine, waitingName } from '../../../protocol/messages';
import { parseNotice } from '../../../protocol/parse';
import { packProfile, unpackProfile } from '../../../protocol/profile';
import { FirstForm } from '../../../sdk/src/server/firstForm';
import { namesOf } from '../../support/samples';

const stack = (...names) =>
  names.map((name) => ({ name, url: name === waitingName ? '' : 'game.js', line: 1, column: 1 }));
const profileOf = (...samples) =>
  packProfile(samples.map(([when, duration, calls]) => ({ when, duration, calls })));
const summary = ({ calls, duration }) => [namesOf(calls).join(), Math.round(duration)];

function afterFrames(...frames) {
  const form = new FirstForm({ type: 'hello', protocol: 1, name: 'game', unit: 'ms', targetFps: 50 });
  form.addFrames(frames.map(toLine).join(''));
  return form;
}

test('only a frame over budget gets stacks, summed over all the profiles that it lies in', () => {
  const form = afterFrames([0, 10], [10, 60], [70, 25, { overhead: 10 }]);
  const [draw, load] = [stack('draw'), stack('load')];
  assert.deepEqual(
    form.convert(profileOf([0, 15, draw], [15, 25, load])).map(({ type }) => type),
    ['profile'],
  );
  const [{ when, stacks }, ...rest] = form.convert(profileOf([40, 20, load], [60, 35, draw]));
  assert.deepEqual(
    [when, stacks.map(summary), rest.length],
    [
      40,
      [
        ['load', 45],
        ['draw', 15],
      ],
      1,
    ],
  );
});

test('a wait is time in its call in the stacks, and idleness in the profile', () => {
  const [{ stacks }, profile] = afterFrames([0, 40]).convert(profileOf([0, 40, stack(waitingName, 'lock')]));
  assert.deepEqual([stacks.map(summary), unpackProfile(profile).map(summary)], [[['lock', 40]], [['', 40]]]);
});

test('the profiles of other threads and of allocations are left out', () => {
  for (const extra of [{ thread: 'audio' }, { unit: 'bytes', duration: 40 }]) {
    assert.deepEqual(afterFrames([0, 40]).convert({ ...profileOf([0, 40, stack('mix')]), ...extra }), []);
  }
});

test('stacks that are over the limits lose their briefest members and their middle calls', () => {
  const calls = stack('inner', ...Array(50).fill('recurse'), 'main');
  const given = Array.from({ length: 40 }, (_, at) => ({ duration: at + 1, calls }));
  const { stacks } = parseNotice(JSON.stringify({ type: 'stacks', when: 0, stacks: given }));
  const names = namesOf(stacks[0].calls);
  assert.deepEqual([stacks.length, stacks[0].duration], [maxStacksPerFrame, 40]);
  assert.deepEqual([names.length, names[0], names.at(-1)], [maxStackDepth, 'inner', 'main']);
});
