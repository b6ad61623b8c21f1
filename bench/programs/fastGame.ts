import { startStatsServer } from 'frame-stats';
import { args, main, say, sleepUntil, untilTold } from '../support/child';

const [frames, framesPerSecond] = args.map(Number);
const burstFrames = 1000;

export interface FastGame {
  seconds: number;
  grownBytes: number;
}

/** Says its port; when told, records its frames and says how that went; when told again, closes. */
main(async () => {
  const stats = startStatsServer({ port: 0 });
  await say((await stats.ready).port);
  await untilTold();
  const frameMs = 1000 / framesPerSecond;
  const [startMs, startBytes] = [performance.now(), process.memoryUsage.rss()];
  let grownBytes = 0;
  for (let frame = 0; frame < frames; frame++) {
    stats.record(frame * frameMs, frameMs);
    if (frame % burstFrames) continue;
    sleepUntil(startMs + frame * frameMs);
    if (frame % (100 * burstFrames) === 0)
      grownBytes = Math.max(grownBytes, process.memoryUsage.rss() - startBytes);
  }
  await say({ seconds: (performance.now() - startMs) / 1000, grownBytes } satisfies FastGame);
  await untilTold();
  await stats.close();
});
