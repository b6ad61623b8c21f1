import { startStatsServer } from 'frame-stats';
import { main, say, untilTold } from '../support/child';
import { timeMs } from '../support/numbers';

let state = 1;

function compute(steps: number): void {
  for (let step = 0; step < steps; step++) state = Math.imul(state, 48_271) ^ step;
}

/** Each time it is told, plays frames of a fixed amount of work: usual ones of 8 ms, nearly late ones, and a hitch. */
main(async () => {
  const stats = startStatsServer({ port: 0 });
  const stepsPerMs = 1e7 / Math.min(...Array.from({ length: 20 }, () => timeMs(() => compute(1e7))));
  await say((await stats.ready).port);
  for (;;) {
    await untilTold();
    for (let frame = 1; frame <= 30; frame++) {
      stats.frame();
      compute(stepsPerMs * (frame === 30 ? 50 : frame % 10 ? 8 : 15));
    }
    stats.frame();
    stats.pause();
  }
});
