import type { Hours } from '../support/hours';
import { runInHost } from '../support/host';
import { megabytes } from '../support/numbers';
import { bundle, start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

export default async function soakHours(): Promise<Row[]> {
  await bundle('longGame');
  return [
    row(
      'Eight hours with ten zones a frame: our code in a process of its own',
      await (await start('aloneHours')).said(),
    ),
    row('The same: the whole extension host, panel open', await runInHost('hostHours')),
  ];
}

function row(what: string, { startBytes, peakBytes }: Hours): Row {
  const peaksMb = peakBytes.map(megabytes);
  return atMost(200, Math.max(...peaksMb), 'MB', {
    what,
    ours: `by hour, ${peaksMb.map((mb) => amount(mb, '')).join(', ')}`,
    peer: `before the game ${amount(megabytes(startBytes), 'MB')}`,
  });
}
