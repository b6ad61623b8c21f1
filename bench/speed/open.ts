import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writePresentMon } from '../support/files';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const rounds = 3;

export default async function benchOpen(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-bench-'));
  try {
    const path = join(folder, 'presentMon.csv');
    await writePresentMon(path, 100e6);
    const times = { ours: Infinity, peer: Infinity };
    for (let round = 0; round < rounds; round++) {
      // Other programs only ever add time, so the quickest round is the truest.
      for (const who of ['ours', 'peer'] as const)
        times[who] = Math.min(times[who], await (await start('openFile', [who, path])).said<number>());
    }
    return [
      atMost(2, times.ours / times.peer, '×', {
        what: 'Opening 100 MB of PresentMon',
        ours: amount(times.ours, 'ms'),
        peer: `papaparse alone ${amount(times.peer, 'ms')}`,
      }),
    ];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
