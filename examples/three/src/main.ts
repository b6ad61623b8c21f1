import { Game } from './game';
import { maxAsteroids } from './layout';
import { Stage } from './stage';
import { stats } from './stats';

/** After a hitch or a hidden tab the game slows down, so that nothing jumps through a rock. */
const maxStepSeconds = 0.05;

const stage = new Stage(document.querySelector('canvas')!);
const game = new Game(stage.scene);

stats.control('world/asteroids', game.field, 'count', { min: 20, max: maxAsteroids, step: 10 });
stats.control('ship/guns', game.bolts, 'firing');
stats.control('ship/glow', game.ship, 'glow');
stats.action('rebuild field', () => game.field.rebuild());

const render = stats.zone('render');
const drawCalls = stats.counter('draw calls');

let previousMs: number | undefined;

function frame(nowMs: number): void {
  stats.begin();
  game.update(Math.min((nowMs - (previousMs ?? nowMs)) / 1000, maxStepSeconds));
  previousMs = nowMs;

  render.begin();
  stage.render(game.ship.position);
  render.end();
  drawCalls.set(stage.drawCalls);
  stats.end();

  requestAnimationFrame(frame);
}

requestAnimationFrame(frame);
