import type { HostCpu } from '../programs/hostCpu';
import { runInHost } from '../support/host';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

/** Below this, two measurements of an idle host differ as much. */
const noisePercent = 0.3;

export default async function benchHost(): Promise<Row[]> {
  await bundle('steadyGame');
  const { offPercent, lookingPercent, livePercent, barePercent, fps } = await runInHost<HostCpu>('hostCpu');
  const peer = `disconnected ${amount(offPercent, '%')}`;
  return [
    atMost(3, livePercent, '%', {
      what: 'Extension host, panel open, of one core',
      ours: `at ${amount(fps, 'FPS')}`,
      peer: `JSON.parse and postMessage alone ${amount(barePercent, '%')}`,
    }),
    atMost(noisePercent, lookingPercent - offPercent, '%', {
      what: 'Extension host, added by looking for a game',
      ours: amount(lookingPercent, '%'),
      peer,
    }),
  ];
}
