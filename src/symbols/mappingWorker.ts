/** The other end of `MappingThread`. */
import { parentPort } from 'node:worker_threads';
import { SourceMapper } from './mapper';
import type { MappingRequest } from './mappingThread';

/** One mapper serves the live game, and one the latest click on a place. */
const maxMappers = 2;

/** The least recently used first. */
const mappers = new Map<number, SourceMapper>();
let queue = Promise.resolve();

async function answer({ mapperId, root, allowFetch, stacks }: MappingRequest): Promise<void> {
  const mapper = mappers.get(mapperId) ?? new SourceMapper(root, allowFetch);
  mappers.delete(mapperId);
  mappers.set(mapperId, mapper);
  for (const id of [...mappers.keys()].slice(0, -maxMappers)) mappers.delete(id);
  parentPort?.postMessage(await mapper.mapStacks(stacks));
}

parentPort?.on('message', (request: MappingRequest) => (queue = queue.then(() => answer(request))));
