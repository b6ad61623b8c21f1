import { cp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import manifest from '../../package.json';
import { cacheDir, rootDir } from '../../scripts/lib/paths.mjs';
import type { HostCpu } from '../programs/hostCpu';
import { runInHost } from '../support/host';
import { median } from '../support/numbers';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

/** Below this, two measurements of an idle host differ as much. */
const noisePercent = 0.3;

const activations = 5;

export default async function benchHost(): Promise<Row[]> {
  return [await activationRow(), ...(await cpuRows())];
}

/** Of a copy that does not start by itself, so that it can be timed in a window at rest. */
async function activationRow(): Promise<Row> {
  const copyDir = join(cacheDir, 'bench');
  await cp(join(rootDir, 'dist'), join(copyDir, 'dist'), { recursive: true });
  await writeFile(join(copyDir, 'package.json'), JSON.stringify({ ...manifest, activationEvents: [] }));
  const timesMs: number[] = [];
  while (timesMs.length < activations) timesMs.push(await runInHost('hostActivation', copyDir));
  await rm(join(copyDir, 'package.json'));
  return atMost(50, median(timesMs), 'ms', {
    what: `Activation in a window at rest, median of ${activations}`,
    ours: `${amount(Math.min(...timesMs), '')} to ${amount(Math.max(...timesMs), 'ms')}`,
  });
}

async function cpuRows(): Promise<Row[]> {
  await bundle('steadyGame');
  const { offPercent, lookingPercent, livePercent, barePercent, fps } = await runInHost<HostCpu>('hostCpu');
  const peer = `disconnected ${amount(offPercent, '%')}`;
  return [
    atMost(1.4, livePercent / barePercent, '×', {
      what: `Extension host at ${amount(fps, 'FPS')}, panel open, of one core`,
      ours: amount(livePercent, '%'),
      peer: `JSON.parse and postMessage alone ${amount(barePercent, '%')}`,
    }),
    atMost(noisePercent, lookingPercent - offPercent, '%', {
      what: 'Extension host, added by looking for a game',
      ours: amount(lookingPercent, '%'),
      peer,
    }),
  ];
}
