import { join } from 'node:path';
import { MappingThread } from '../../symbols/mappingThread';

/** All of the extension's source maps are read here. The build puts the script beside the extension's own. */
export const mappingThread = new MappingThread(join(__dirname, 'mappingWorker.cjs'));
