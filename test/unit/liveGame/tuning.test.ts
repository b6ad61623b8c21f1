import assert from 'node:assert/strict';
import { test } from 'node:test';
import { changedValues, maxRememberedGames, Tuning } from '../../../src/liveGame/tuning';

const fog = { name: '__proto__', kind: 'number', value: 1, default: 1, max: 10 };
const setFog = { type: 'set', name: fog.name, value: 5 };

/** Each `Tuning` reads what the last one saved, as after a reload of the window. */
function memory() {
  let json = '[]';
  return { load: () => JSON.parse(json), save: (tuning) => (json = JSON.stringify(tuning)) };
}

function tune(store, game, value, accepted = value) {
  const tuning = new Tuning(store);
  tuning.beginRun(game);
  tuning.onSet(fog.name, value);
  tuning.onValue({ ...fog, value: accepted });
}

function restored(store, game, control = fog) {
  const tuning = new Tuning(store);
  tuning.beginRun(game);
  return [...tuning.restore([control]), ...tuning.restore([control])];
}

test('what the game accepted is set again, once, and only in the same game', () => {
  const store = memory();
  tune(store, 'ants', 9, 5);
  assert.deepEqual(restored(store, 'ants'), [setFog]);
  assert.deepEqual(restored(store, 'bees'), []);
});

test('a value that no longer fits, or that someone has changed since, is left alone', () => {
  const store = memory();
  tune(store, 'ants', 5);
  assert.deepEqual(restored(store, 'ants', { ...fog, max: 3 }), []);
  assert.deepEqual(restored(store, 'ants', { ...fog, value: 2 }), []);
});

test("a reset is forgotten, and so are the game's own changes", () => {
  const store = memory();
  tune(store, 'ants', 5);
  tune(store, 'ants', fog.default);
  const tuning = new Tuning(store);
  tuning.beginRun('ants');
  tuning.onValue({ ...fog, value: 7 });
  assert.deepEqual(restored(store, 'ants'), []);
});

test('past the limit, the game that was tuned longest ago is forgotten', () => {
  const store = memory();
  for (let game = 0; game <= maxRememberedGames; game++) tune(store, `game ${game}`, 5);
  assert.deepEqual([restored(store, 'game 0'), restored(store, 'game 1')], [[], [setFog]]);
});

test('the JSON to copy holds the changed values alone', () => {
  const controls = [
    { ...fog, value: 5 },
    { ...fog, name: 'rain' },
    { name: 'jump', kind: 'action' },
  ];
  assert.equal(JSON.stringify(changedValues(controls)), '{"__proto__":5}');
});
