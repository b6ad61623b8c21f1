import type { Session } from 'node:inspector';
import { loadInspector } from '../sampling/runtime';

/**
 * An inspector session from the server's thread to the game's. V8 answers it within an interrupt, where no JavaScript
 * may run, so only requests that V8 carries out natively belong here. Node prints a line if the process ends while it
 * is connected.
 */
export class MainThreadSession {
  private session?: Session;
  private readonly unanswered = new Set<(answer: undefined) => void>();

  /** If connecting fails, every request goes unanswered. */
  constructor() {
    try {
      const session = new (loadInspector().Session)();
      session.connectToMainThread();
      this.session = session;
    } catch {
      // The game is watched without it.
    }
  }

  /** Gives the result or the error, or nothing if the session ends first. */
  post(method: string, params?: object): Promise<unknown> {
    return new Promise((resolve) => {
      if (!this.session) return resolve(undefined);
      this.unanswered.add(resolve);
      this.session.post(method, params, (error, result) => {
        this.unanswered.delete(resolve);
        resolve(error ?? result);
      });
    });
  }

  /** An event can interrupt this thread anywhere, so the listener is called afterwards. */
  on<Params>(event: string, listener: (params: Params) => void): void {
    this.session?.on(event, ({ params }: { params: Params }) => queueMicrotask(() => listener(params)));
  }

  disconnect(): void {
    for (const resolve of this.unanswered) resolve(undefined);
    this.session?.disconnect();
    this.session = undefined;
  }
}
