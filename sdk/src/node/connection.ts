import * as threads from 'node:worker_threads';
import type { Ready } from '../../types/index';
import { serve } from '../server/serve';
import { closedSlot, type GameRequest, type ServerRequest, type ServerSetup } from './link';

/** The game's end of its link to the server, wherever that runs. */
export interface ServerLink {
  readonly ready: Promise<Ready>;
  readonly isOnOwnThread: boolean;
  request(request: ServerRequest): void;
  nextRequest(): GameRequest | undefined;
  close(graceMs: number): Promise<void>;
  /** For a process that is exiting, and will not turn its event loop again. */
  closeNow(graceMs: number): void;
}

/** The longest wait for the server's thread to be scheduled, beyond the viewers' grace. It ends as soon as that thread is done. */
const handOverMs = 350;

export function connect(setup: ServerSetup): ServerLink {
  try {
    return onOwnThread(setup);
  } catch {
    return onEventLoop(setup);
  }
}

function onOwnThread(setup: ServerSetup): ServerLink {
  if (!(setup.ring instanceof SharedArrayBuffer)) throw new Error('There is no shared memory.');
  const { port1: inbox, port2: requests } = new threads.MessageChannel();
  const worker = new threads.Worker(SERVER_WORKER_SOURCE, {
    eval: true,
    name: 'frame-stats',
    // The game's loaders and preloads have no business here.
    execArgv: [],
    env: {},
    workerData: { setup, requests },
    transferList: [requests],
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  inbox.unref?.();
  const exited = new Promise<void>((resolve) => worker.once('exit', () => resolve()));
  const request = (message: ServerRequest) => worker.postMessage(message);
  let closing = false;

  // Until the server is ready the worker holds the process open, or a game that awaits `ready` would exit instead.
  const ready = new Promise<Ready>((resolve) => {
    const fail = (reason: string) => resolve({ error: new Error(reason) });
    worker.once('message', ({ port, message }: { port: number; message?: string }) => {
      if (!closing) worker.unref();
      if (message) fail(message);
      else resolve({ port });
    });
    worker.on('error', (error) => {
      console.warn(`frame-stats: The server stopped: ${error.message}`);
      fail(error.message);
    });
    void exited.then(() => fail('The server was closed.'));
  });

  const beginClosing = (graceMs: number) => {
    if (!closing) request({ type: 'close', graceMs });
    closing = true;
  };
  return {
    ready,
    isOnOwnThread: true,
    request,
    nextRequest: () => threads.receiveMessageOnPort(inbox)?.message as GameRequest | undefined,
    async close(graceMs) {
      beginClosing(graceMs);
      worker.ref();
      await exited;
      inbox.close();
    },
    closeNow(graceMs) {
      beginClosing(graceMs);
      Atomics.wait(setup.status, closedSlot, 0, graceMs + handOverMs);
    },
  };
}

/** For a runtime without worker threads, such as an Electron renderer. Frames go out only when the game yields. */
function onEventLoop(setup: ServerSetup): ServerLink {
  const requests: GameRequest[] = [];
  const whyNoSamples = setup.whyNoSamples ?? 'Stack samples need worker threads, which this runtime lacks.';
  const server = serve({ ...setup, whyNoSamples }, { deliver: (request) => requests.push(request) });
  let closed: Promise<void> | undefined;
  const close = (graceMs: number) => (closed ??= server.request({ type: 'close', graceMs }));
  return {
    ready: server.ready,
    isOnOwnThread: false,
    request: (request) => void server.request(request),
    nextRequest: () => requests.shift(),
    close,
    // The last frames are written before the first `await`.
    closeNow: (graceMs) => void close(graceMs),
  };
}
