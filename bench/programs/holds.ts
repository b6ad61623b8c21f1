import { join } from 'node:path';
import { openCapture } from '../../src/captures/open';
import { exportCapture } from '../../src/captures/save';
import { MappingThread } from '../../src/symbols/mappingThread';
import { args, main } from '../support/child';
import { framesInAnHour, gameFrames, sessionOf, withSamples } from '../support/load';
import { longestHoldMs } from '../support/numbers';

const [job, path] = args;

/** Each gets ready, and gives the work to be watched. */
export const jobs = {
  open: () => () => openCapture(path),
  export() {
    const session = sessionOf(withSamples(gameFrames(framesInAnHour, true)));
    return () => exportCapture(session, session.all, path, { force: true });
  },
  map: () => async () => {
    const mapper = new MappingThread(join(__dirname, '../../dist/mappingWorker.cjs')).newMapper('/', false);
    const [[site]] = await mapper.mapStacks([[{ name: 'advance', url: path, line: 400_000, column: 3 }]]);
    if (!site.url.endsWith('game.ts')) throw new Error('The source map was not read.');
  },
};

main(() => longestHoldMs(jobs[job as keyof typeof jobs]()));
