import { execFile } from 'node:child_process';
import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { seededRandom } from '../src/frames/compare/random';
import type { Row } from './row';

interface Measurement {
  ms: number;
  peakMb: number;
}

const rounds = 5;
const tenfoldRounds = 2;

const header =
  'Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,AllowsTearing,PresentMode,Dropped,' +
  'TimeInSeconds,MsBetweenPresents,MsBetweenDisplayChange,MsInPresentAPI,MsUntilRenderComplete,MsUntilDisplayed\r\n';

/** Bundled and run in a process of its own, so that its memory is not that of the TypeScript loader. */
const contestant = `
  import { createReadStream } from 'node:fs';
  import Papa from 'papaparse';
  import { openCapture } from '../src/captures/open';

  const [who, path] = process.argv.slice(2);
  const bareParse = () =>
    new Promise((complete, error) => Papa.parse(createReadStream(path, 'utf8'), { chunk() {}, complete, error }));
  const startMs = performance.now();
  (who === 'ours' ? openCapture(path) : bareParse()).then(() => {
    console.log(JSON.stringify({ ms: performance.now() - startMs, peakMb: process.resourceUsage().maxRSS / 1024 }));
  });
`;

export default async function benchOpen(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-bench-'));
  try {
    const [script, large, tenfold] = ['open.cjs', '100.csv', '1000.csv'].map((name) => join(folder, name));
    const resolveDir = fileURLToPath(new URL('.', import.meta.url));
    await build({
      stdin: { contents: contestant, resolveDir },
      bundle: true,
      platform: 'node',
      outfile: script,
    });
    const measure = async (who: 'ours' | 'peer', path: string): Promise<Measurement> =>
      JSON.parse((await promisify(execFile)(process.execPath, [script, who, path])).stdout) as Measurement;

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
  return [
    {
      what: 'Opening a 100 MB PresentMon file',
      ours: `${ours.ms.toFixed(0)} ms`,
      peer: `${peer.ms.toFixed(0)} ms (papaparse, bare)`,
      result: `${(ours.ms / peer.ms).toFixed(2)}×`,
      target: 'at most 1.5×',
      met: ours.ms <= 1.5 * peer.ms,
    },
    {
      what: 'Peak memory while opening it',
      ours: `${ours.peakMb.toFixed(0)} MB`,
      peer: `${peer.peakMb.toFixed(0)} MB (papaparse, bare)`,
      result: `${ours.peakMb.toFixed(0)} MB`,
      target: 'under 200 MB',
      met: ours.peakMb < 200,
    },
    {
      what: 'Opening ten times the size',
      ours: `${tenfold.ms.toFixed(0)} ms`,
      peer: `${ours.ms.toFixed(0)} ms (ours, 100 MB)`,
      result: `${(tenfold.ms / ours.ms).toFixed(1)}×`,
      target: 'at most 12×',
      met: tenfold.ms <= 12 * ours.ms,
    },
  ];
}

/** Other programs only ever add time, so the quickest round is the truest. Memory is judged by the worst. */
function summary(measurements: Measurement[]): Measurement {
  return {
    ms: Math.min(...measurements.map(({ ms }) => ms)),
    peakMb: Math.max(...measurements.map(({ peakMb }) => peakMb)),
  };
}

/** A game with a rare hitch, interleaved with the compositor. Short 1.x rows are the hard case: most frames per MB. */
async function writePresentMon(path: string, bytes: number): Promise<void> {
  const random = seededRandom(1);
  let seconds = 0;
  const rows = Array.from({ length: 20_000 }, (_, row) => {
    const frameMs = random() < 0.001 ? 40 : 2 + random();
    seconds += frameMs / 1000;
    const stream = row % 8 === 7 ? 'dwm.exe,1268,0x00000224B280A1C0' : 'Game.exe,9208,0x00000259DAE0BCF0';
    const times = [frameMs, 16 + random(), random(), 4 * random(), 14 + random()].map((ms) => ms.toFixed(3));
    return `${stream},DXGI,0,0,0,Hardware: Independent Flip,0,${seconds.toFixed(6)},${times.join(',')}\r\n`;
  });
  const block = Buffer.from(rows.join(''));
  const file = await open(path, 'w');
  try {
    await file.writeFile(header);
    for (let written = 0; written < bytes; written += block.length) await file.writeFile(block);
  } finally {
    await file.close();
  }
}
