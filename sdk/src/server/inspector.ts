import type { Session } from 'node:inspector';
import { type Snapshot, snapshotKey } from '../node/link';
import { parseJson } from '../protocol/parse';

/**
 * Looks into the game's thread from the server's. It connects only for a late frame, because Node prints a
 * line if the process ends while an inspector is connected.
 */
export class Inspector {
  private session?: Session;
  private readonly unanswered = new Set<() => void>();

  constructor(private readonly createSession: () => Session) {}

  /** Answers when the game next runs JavaScript or waits in its event loop. */
  async snapshot(): Promise<Snapshot | undefined> {
    const expression = `globalThis[Symbol.for('${snapshotKey}')]()`;
    const answer = await this.post('Runtime.evaluate', { expression, silent: true });
    const json = (answer as { result?: { value?: string } } | undefined)?.result?.value;
    return json ? (parseJson(json) as Snapshot) : undefined;
  }

  /**
   * Enabling the debugger to hear of stops would slow the game and make it stop at `debugger` statements.
   * This request needs no enabling and always fails, but for another reason while the thread is stopped.
   */
  async isStopped(): Promise<boolean> {
    const answer = await this.post('Debugger.evaluateOnCallFrame', { callFrameId: '', expression: '' });
    return answer instanceof Error && /call frame/i.test(answer.message);
  }

  disconnect(): void {
    this.session?.disconnect();
    this.session = undefined;
    for (const abandon of this.unanswered) abandon();
  }

  private post(method: string, params: object): Promise<unknown> {
    return new Promise((resolve) => {
      const settle = (answer?: unknown) => {
        this.unanswered.delete(settle);
        resolve(answer);
      };
      this.unanswered.add(settle);
      try {
        if (!this.session) {
          this.session = this.createSession();
          this.session.connectToMainThread();
        }
        this.session.post(method, params, (error, result) => settle(error ?? result));
      } catch {
        settle();
      }
    });
  }
}
