import { setImmediate } from 'node:timers/promises';
import { runInSlices } from '../../src/frames/sliced';
import type { ProfileRequest } from '../../src/panel/messages';
import { profileView } from '../../src/panel/profileView';
import { main } from '../support/child';
import { framesInAnHour, gameFrames, sessionOf, withSamples } from '../support/load';
import { longestHoldMs } from '../support/numbers';

export interface ProfiledHour {
  heldBytes: number;
  flameMs: number;
  longestHoldMs: number;
}

async function usedBytes(): Promise<number> {
  gc?.();
  await setImmediate();
  gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

main(async (): Promise<ProfiledHour> => {
  const emptyBytes = await usedBytes();
  const plain = sessionOf(gameFrames(framesInAnHour, false));
  const plainBytes = (await usedBytes()) - emptyBytes;
  const session = sessionOf(withSamples(gameFrames(framesInAnHour, false)));
  const heldBytes = (await usedBytes()) - emptyBytes - 2 * plainBytes;

  const request: ProfileRequest = { frames: 'all', foldsLibraries: false, search: '', zoom: [] };
  const startMs = performance.now();
  const holdMs = await longestHoldMs(async () => {
    const { costs } = await runInSlices(profileView(session, plain.all, request), setImmediate);
    if (!costs?.bars.length) throw new Error('The flame graph is empty.');
  });
  return { heldBytes, flameMs: performance.now() - startMs, longestHoldMs: holdMs };
});
