import { once } from 'node:events';
import { LiveGame } from '../../src/liveGame/liveGame';
import { start } from './program';
import type { realPrograms } from './realCode';

/** Starts a program from npm as a game, with a viewer. */
export async function watchRealGame(
  name: keyof typeof realPrograms,
  execArgv: string[] = [],
  execPath?: string,
) {
  const game = await start('realGame', [name], execArgv, execPath);
  const live = new LiveGame({ load: () => [], save() {} });
  live.connect({ ports: [await game.said()] });
  while (!live.game) await once(live, 'change');
  return {
    live,
    /** Gives the indexes of the frames. */
    async play(frames: number): Promise<number[]> {
      const { timeline } = live.session;
      const first = timeline.endIndex;
      game.child.send(frames);
      await game.said();
      while (live.session.openGap !== 'pause' || timeline.endIndex === first) await once(live, 'data');
      return Array.from({ length: timeline.endIndex - first }, (_, frame) => first + frame);
    },
    async end(): Promise<void> {
      game.child.send(0);
      await once(game.child, 'exit');
      while (live.game) await once(live, 'change');
      live.disconnect();
    },
  };
}
