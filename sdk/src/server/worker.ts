/** The server thread. It is built to a string, so that it survives the game's bundler. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { closedSlot, type ServerRequest, type ServerSetup } from '../node/link';
import { serve } from './serve';

const { setup, requests } = workerData as { setup: ServerSetup; requests: MessagePort };

const server = serve(setup, { deliver: (request) => requests.postMessage(request), isOnOwnThread: true });

void server.ready.then(({ port, error }) => parentPort?.postMessage({ port, message: error?.message }));

parentPort?.on('message', (request: ServerRequest) => {
  void server.request(request).then(() => {
    if (request.type !== 'close') return;
    Atomics.store(setup.status, closedSlot, 1);
    Atomics.notify(setup.status, closedSlot);
    process.exit();
  });
});
