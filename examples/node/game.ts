// A colony of ants that flock towards moving food. It has no window: watch it in Frame Stats.
import { setTimeout as sleep } from 'node:timers/promises';
import { startStatsServer } from 'frame-stats';
import { Colony } from './colony';
import { rebuildNavMesh } from './navMesh';
import { autosave } from './save';

const targetFps = 60;
const maxFps = 144;

// With no port on the command line, the game takes the first free one that viewers watch.
const port = Number(process.argv[2]) || undefined;
const stats = startStatsServer({ name: 'ant colony', targetFps, port });

const ants = stats.control('colony/ants', 600, { min: 100, max: 4000, step: 100 });
const flocking = stats.control('colony/flocking', true);
const gridSize = stats.control('navigation/grid size', 512, { choices: [128, 256, 512, 768] });
const foodSeconds = stats.control('navigation/move food every (s)', 3, { min: 1, max: 20, step: 0.5 });
const saving = stats.control('autosave', true);
stats.action('move food now', moveFood);

const update = stats.zone('update');
const flock = stats.zone('flock');
const move = stats.zone('move');
const navigation = stats.zone('navigation');
const save = stats.zone('save');
const neighbours = stats.counter('neighbours');
const fed = stats.counter('ants fed');

const colony = new Colony();
let navMesh = rebuildNavMesh(gridSize.value);
let foodMovedMs = performance.now();
let savedMs = performance.now();

function moveFood(): void {
  navMesh = navigation.measure(() => rebuildNavMesh(gridSize.value));
  foodMovedMs = performance.now();
}

function tick(nowMs: number): void {
  update.begin();
  colony.resize(ants.value);
  if (nowMs - foodMovedMs > foodSeconds.value * 1000) moveFood();
  if (flocking.value) neighbours.add(flock.measure(() => colony.flock()));
  move.measure(() => colony.move(navMesh));
  fed.set(colony.fed);
  update.end();

  if (saving.value && nowMs - savedMs > 7000) {
    stats.mark('autosave');
    save.measure(() => autosave(colony));
    savedMs = nowMs;
  }
}

for (;;) {
  stats.begin();
  const nowMs = performance.now();
  tick(nowMs);
  stats.end();
  await sleep(Math.max(nowMs + 1000 / maxFps - performance.now(), 0));
}
