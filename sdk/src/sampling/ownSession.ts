import type { Session } from 'node:inspector';
import { loadInspector } from './runtime';

/**
 * An inspector session of the game's thread with itself. It connects on first use, and then stays: V8 takes any
 * disconnection as the cue to end code coverage, and to number the objects of heap snapshots afresh. Node does not
 * wait for such a session at exit.
 */
export class OwnSession {
  private connected?: Session;

  get session(): Session {
    if (!this.connected) {
      this.connected = new (loadInspector().Session)();
      this.connected.connect();
    }
    return this.connected;
  }

  /** Gives the result, or the error. A session on its own thread is answered before `post` returns. */
  ask(method: string, params?: object): unknown {
    let answer: unknown;
    this.session.post(method, params, (error, result) => (answer = error ?? result));
    return answer;
  }

  /** Gives the result, and throws the error. */
  post(method: string, params?: object): unknown {
    const answer = this.ask(method, params);
    if (answer instanceof Error) throw answer;
    return answer;
  }

  disconnect(): void {
    this.connected?.disconnect();
    this.connected = undefined;
  }
}
