import { MainThreadSession } from '../profiles/mainThreadSession';
import type { WorkerPost } from './sampledWorker';

export interface WorkerInfo {
  /** Such as `[worker 2] chunks`. */
  title: string;
  url: string;
}

export interface WorkerListener {
  /** Returns false to leave the worker alone. */
  onStart(id: string, info: WorkerInfo, post: WorkerPost): boolean;
  onEnd(id: string): void;
  /** The process is about to end, and must not find us connected. */
  onExit(): void;
}

/** A session with each of the game's workers, as they come and go. Node passes the messages on natively. */
export class WorkerSessions {
  /** How many workers have been told of, sampled or not. */
  seen = 0;
  private readonly main = new MainThreadSession();
  private readonly unanswered = new Map<number, { sessionId: string; resolve(result: unknown): void }>();
  private readonly attached = new Set<string>();
  private lastId = 0;

  constructor(listener: WorkerListener, isDebuggable: boolean) {
    const { main } = this;
    main.on<{ sessionId: string; workerInfo: WorkerInfo }>(
      'NodeWorker.attachedToWorker',
      ({ sessionId, workerInfo }) => {
        this.seen++;
        this.attached.add(sessionId);
        if (listener.onStart(sessionId, workerInfo, (...request) => this.post(sessionId, ...request))) return;
        this.attached.delete(sessionId);
        void main.post('NodeWorker.detach', { sessionId });
      },
    );
    main.on<{ sessionId: string }>('NodeWorker.detachedFromWorker', ({ sessionId }) => {
      this.forget(sessionId);
      listener.onEnd(sessionId);
    });
    main.on<{ message: string }>('NodeWorker.receivedMessageFromWorker', ({ message }) => {
      const { id, result } = JSON.parse(message) as { id: number; result?: unknown };
      this.unanswered.get(id)?.resolve(result);
      this.unanswered.delete(id);
    });
    // A process that listens for a debugger waits at its end for every session to leave.
    main.on('NodeRuntime.waitingForDisconnect', () => listener.onExit());
    if (isDebuggable) void main.post('NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
    void main.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  }

  disconnect(): void {
    for (const sessionId of this.attached) this.forget(sessionId);
    this.main.disconnect();
  }

  private post(sessionId: string, method: string, params?: object): Promise<unknown> {
    if (!this.attached.has(sessionId)) return Promise.resolve(undefined);
    const id = ++this.lastId;
    return new Promise((resolve) => {
      this.unanswered.set(id, { sessionId, resolve });
      void this.main.post('NodeWorker.sendMessageToWorker', {
        sessionId,
        message: JSON.stringify({ id, method, params }),
      });
    });
  }

  private forget(sessionId: string): void {
    this.attached.delete(sessionId);
    for (const [id, request] of this.unanswered) {
      if (request.sessionId !== sessionId) continue;
      request.resolve(undefined);
      this.unanswered.delete(id);
    }
  }
}
