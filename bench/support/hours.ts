import { once } from 'node:events';
import type { LiveGame } from '../../src/liveGame/liveGame';
import { framesInAnHour } from './load';

export const hours = 8;

export interface Hours {
  startBytes: number;
  /** The most resident memory in each hour. */
  peakBytes: number[];
}

/** Call it before the game is connected. */
export async function watchHours(live: LiveGame): Promise<Hours> {
  const startBytes = process.memoryUsage.rss();
  const peakBytes: number[] = Array(hours).fill(0);
  for (let frames = 0; frames < hours * framesInAnHour; frames = live.session.timeline.endIndex) {
    const hour = Math.floor(frames / framesInAnHour);
    peakBytes[hour] = Math.max(peakBytes[hour], process.memoryUsage.rss());
    await once(live, 'change');
  }
  return { startBytes, peakBytes };
}
