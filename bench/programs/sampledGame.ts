import { once } from 'node:events';
import { Session } from 'node:inspector';
import { startStatsServer } from 'frame-stats';
import { args, main, say } from '../support/child';
import { median } from '../support/numbers';
import { realPrograms } from '../support/realCode';

/** With `isProfiled`, V8's profiler runs as `--cpu-prof` starts it: through the inspector, once a millisecond. */
export interface SampledRound {
  frames: number;
  isProfiled: boolean;
}

/** These may still be in the state of the round before. */
const leadingFrames = 20;

/** Says its port, and then plays each round that it is sent and says its median frame, until it is sent no frames. */
main(async () => {
  const play = await realPrograms[args[0] as keyof typeof realPrograms]();
  const stats = startStatsServer({ port: 0 });
  const session = new Session();
  session.connect();
  await say((await stats.ready).port);
  for (;;) {
    const [{ frames, isProfiled }] = (await once(process, 'message')) as [SampledRound];
    if (!frames) return stats.close();
    const timesMs: number[] = [];
    for (let frame = 0; frame < frames; frame++) {
      if (isProfiled && frame === leadingFrames / 2)
        ['enable', 'start'].forEach((step) => session.post(`Profiler.${step}`));
      const startMs = performance.now();
      stats.frame();
      play();
      timesMs.push(performance.now() - startMs);
    }
    stats.pause();
    if (isProfiled) ['stop', 'disable'].forEach((step) => session.post(`Profiler.${step}`));
    await say(median(timesMs.slice(leadingFrames)));
  }
});
