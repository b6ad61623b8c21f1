import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Measurement } from '../programs/openFile';
import { writePresentMon } from '../support/files';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const rounds = 5;
const tenfoldRounds = 2;

export default async function benchOpen(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-bench-'));
  try {
    const [large, tenfold] = ['100.csv', '1000.csv'].map((name) => join(folder, name));
    const measure = async (who: 'ours' | 'peer', path: string) =>
      (await start('openFile', [who, path])).said<Measurement>();

    await writePresentMon(large, 100e6);
    const ours: Measurement[] = [];
    const peer: Measurement[] = [];
    for (let round = 0; round < rounds; round++) {
      ours.push(await measure('ours', large));
      peer.push(await measure('peer', large));
    }
    await writePresentMon(tenfold, 1000e6);
    const longer: Measurement[] = [];
    for (let round = 0; round < tenfoldRounds; round++) longer.push(await measure('ours', tenfold));
    return rowsOf(summary(ours), summary(peer), summary(longer));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function rowsOf(ours: Measurement, peer: Measurement, tenfold: Measurement): Row[] {
  const ms = (measurement: Measurement) => amount(measurement.ms, 'ms');
  return [
    atMost(0.7, ours.ms / peer.ms, '×', {
      what: 'Opening a 100 MB PresentMon file',
      ours: ms(ours),
      peer: `papaparse alone ${ms(peer)}`,
    }),
    atMost(200, ours.peakMb, 'MB', {
      what: 'The same: peak memory',
      ours: amount(ours.peakMb, 'MB'),
      peer: `papaparse alone ${amount(peer.peakMb, 'MB')}`,
    }),
    atMost(12, tenfold.ms / ours.ms, '×', {
      what: 'Opening ten times the size',
      ours: ms(tenfold),
      peer: `ours, 100 MB ${ms(ours)}`,
    }),
  ];
}

/** Other programs only ever add time, so the quickest round is the truest. Memory is judged by the worst. */
function summary(measurements: Measurement[]): Measurement {
  return {
    ms: Math.min(...measurements.map(({ ms }) => ms)),
    peakMb: Math.max(...measurements.map(({ peakMb }) => peakMb)),
  };
}
