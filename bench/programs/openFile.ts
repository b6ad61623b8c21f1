import { createReadStream } from 'node:fs';
import Papa from 'papaparse';
import { openCapture } from '../../src/captures/open';
import { args, main } from '../support/child';

const [who, path] = args;

function bareParse(): Promise<unknown> {
  return new Promise((complete, error) =>
    Papa.parse(createReadStream(path, 'utf8'), { chunk() {}, complete, error }),
  );
}

main(async (): Promise<number> => {
  const startMs = performance.now();
  await (who === 'ours' ? openCapture(path) : bareParse());
  return performance.now() - startMs;
});
