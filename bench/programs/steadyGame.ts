import { startStatsServer } from 'frame-stats';
import { args, main, say, sleepUntil } from '../support/child';
import { fps } from '../support/load';

/** Each frame carries the time of its end, counted from this epoch time, in a counter. */
const originMs = Number(args[0] ?? Date.now()) - performance.timeOrigin;

main(async () => {
  const stats = startStatsServer({ port: 0 });
  const endedAt = stats.counter('ended at');
  await say((await stats.ready).port);
  for (let frame = 1; ; frame++) {
    sleepUntil(performance.now() + (frame % 900 ? 900 / fps : 30));
    endedAt.set(performance.now() - originMs);
    stats.frame();
    // Only so that it notices its parent's end.
    if (frame % fps === 0) await new Promise(setImmediate);
  }
});
