import { runInHost } from '../support/host';
import { megabytes } from '../support/numbers';
import { bundle } from '../support/program';
import type { Hours } from '../programs/hostHours';
import { amount, atMost, type Row } from '../support/row';

export default async function soakHours(): Promise<Row[]> {
  await bundle('longGame');
  const { startBytes, peakBytes } = await runInHost<Hours>('hostHours');
  return [
    atMost(150, megabytes(Math.max(...peakBytes) - startBytes), 'MB', {
      what: 'Eight hours with ten zones and a profile, with collections forced: growth of the extension host',
      ours: `by hour, ${peakBytes.map((bytes) => amount(megabytes(bytes), '')).join(', ')}`,
      peer: `idle ${amount(megabytes(startBytes), 'MB')}`,
    }),
  ];
}
