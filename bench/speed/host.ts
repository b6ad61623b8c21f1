import type { HostCpu } from '../programs/hostCpu';
import { runInHost } from '../support/host';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

export default async function benchHost(): Promise<Row[]> {
  await bundle('steadyGame');
  const { idle, live, fps } = await runInHost<HostCpu>('hostCpu');
  const what = `The extension host with the panel open, at ${amount(fps, 'FPS')} with samples`;
  return [
    atMost(5, live.percent, '%', {
      what: `${what}: share of a core`,
      ours: amount(live.percent, '%'),
      peer: `with no game ${amount(idle.percent, '%')}`,
    }),
    atMost(50, live.holdMs, 'ms', {
      what: `${what}: longest hold`,
      ours: amount(live.holdMs, 'ms'),
      peer: `with no game ${amount(idle.holdMs, 'ms')}`,
    }),
  ];
}
