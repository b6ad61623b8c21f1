import { once } from 'node:events';
import { startStatsServer } from 'frame-stats';
import { args, main, say } from '../support/child';
import { realPrograms } from '../support/realCode';

/** Says its port, and then plays as many frames as it is told, each time that it is, until it is told none. */
main(async () => {
  const play = await realPrograms[args[0] as keyof typeof realPrograms]();
  const stats = startStatsServer({ port: 0 });
  await say((await stats.ready).port);
  for (;;) {
    const [frames] = await once(process, 'message');
    if (!frames) return stats.close();
    for (let frame = 0; frame < frames; frame++) {
      stats.frame();
      play();
    }
    stats.frame();
    stats.pause();
    await say('played');
  }
});
