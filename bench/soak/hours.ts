import type { HostHours } from '../programs/hostHours';
import { runInHost } from '../support/host';
import { megabytes } from '../support/numbers';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

export default async function soakHours(): Promise<Row[]> {
  await bundle('longGame');
  const { startBytes, peakBytes } = await runInHost<HostHours>('hostHours');
  const peaksMb = peakBytes.map(megabytes);
  return [
    atMost(200, Math.max(...peaksMb), 'MB', {
      what: 'Eight hours with ten zones a frame: the extension host',
      ours: `by hour, ${peaksMb.map((mb) => amount(mb, '')).join(', ')}`,
      peer: `before the game ${amount(megabytes(startBytes), 'MB')}`,
    }),
  ];
}
