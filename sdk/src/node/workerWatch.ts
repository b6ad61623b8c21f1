import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import * as link from './link';

/** The longest wait for the server's thread to leave the inspector. It ends as soon as that thread has left. */
const detachMs = 1000;

/** The game's thread's part in sampling its workers, which the server's thread does through the inspector. */
export class WorkerWatch {
  private readonly onWorker = () => void Atomics.add(this.status, link.startedWorkersSlot, 1);

  /** A handler of Ctrl+C often removes itself and raises the signal again, which ends the process with no `exit`. */
  private readonly onListenerRemoved = (event: string | symbol) => {
    if (/^SIG[A-Z]/.test(String(event)) && !process.listenerCount(event)) this.detach();
  };

  constructor(
    private readonly status: Int32Array,
    private readonly request: (request: link.ServerRequest) => void,
  ) {
    subscribe('worker_threads', this.onWorker);
    process.on('removeListener', this.onListenerRemoved);
  }

  /** Node prints a line if the process ends while another thread is connected to its inspector. */
  detach(): void {
    if (!Atomics.load(this.status, link.attachedSlot)) return;
    this.request({ type: 'detach' });
    Atomics.wait(this.status, link.attachedSlot, 1, detachMs);
  }

  dispose(): void {
    unsubscribe('worker_threads', this.onWorker);
    process.off('removeListener', this.onListenerRemoved);
  }
}
