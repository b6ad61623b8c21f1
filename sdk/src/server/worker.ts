/** The server thread. It is built to a string, so that it survives the game's bundler. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { closedSlot, type ServerRequest, type ServerSetup } from '../node/link';
import { Inspector } from './inspector';
import { serve } from './serve';

const { setup, commands, inspect } = workerData as {
  setup: ServerSetup;
  commands: MessagePort;
  inspect: boolean;
};

function loadInspector(): Inspector | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Loading it throws in a Node built without it.
    const { Session } = require('node:inspector') as typeof import('node:inspector');
    return new Inspector(() => new Session());
  } catch {
    return undefined;
  }
}

const server = serve(setup, {
  deliver: (command) => commands.postMessage(command),
  watch: { inspector: inspect ? loadInspector() : undefined },
});

void server.ready.then(({ port, error }) => parentPort?.postMessage({ port, message: error?.message }));

parentPort?.on('message', (request: ServerRequest) => {
  void server.request(request).then(() => {
    if (request.type !== 'close') return;
    Atomics.store(setup.status, closedSlot, 1);
    Atomics.notify(setup.status, closedSlot);
    process.exit();
  });
});
