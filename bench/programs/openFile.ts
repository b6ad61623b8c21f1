import { createReadStream } from 'node:fs';
import Papa from 'papaparse';
import { openCapture } from '../../src/captures/open';
import { args, main } from '../support/child';

export interface Measurement {
  ms: number;
  peakMb: number;
}

const [who, path] = args;

function bareParse(): Promise<unknown> {
  return new Promise((complete, error) =>
    Papa.parse(createReadStream(path, 'utf8'), { chunk() {}, complete, error }),
  );
}

main(async (): Promise<Measurement> => {
  const startMs = performance.now();
  await (who === 'ours' ? openCapture(path) : bareParse());
  return { ms: performance.now() - startMs, peakMb: process.resourceUsage().maxRSS / 1024 };
});
