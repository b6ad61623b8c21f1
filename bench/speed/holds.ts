import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { jobs } from '../programs/holds';
import { writeMappedScript, writePresentMon } from '../support/files';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

/** Other programs only ever add time, so the best round is the truest. */
const rounds = 2;

export default async function benchHolds(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-bench-'));
  const row = async (job: keyof typeof jobs, file: string, what: string) => {
    const holdsMs: number[] = [];
    while (holdsMs.length < rounds)
      holdsMs.push(await (await start('holds', [job, join(folder, file)])).said());
    return atMost(16, Math.min(...holdsMs), 'ms', {
      what: `The longest hold: ${what}`,
      ours: holdsMs.map((ms) => amount(ms, 'ms')).join(', '),
    });
  };
  try {
    await writePresentMon(join(folder, 'large.csv'), 100e6);
    await writeMappedScript(join(folder, 'game.js'), 50e6);
    return [
      await row('map', 'game.js', 'a 50 MB source map'),
      await row('open', 'large.csv', 'opening 100 MB of PresentMon'),
      await row('export', 'hour.csv', 'an hour to CSV'),
      await row('export', 'hour.json', 'an hour to a trace'),
      await row('export', 'hour.cpuprofile', 'an hour to a CPU profile'),
      await row('export', 'hour.frames.ndjson', 'an hour to a recording'),
      await row('open', 'hour.frames.ndjson', 'opening that recording'),
    ];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
