import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { type GameMessage, type Hello, type Notice, protocolVersion, toLine } from '../../protocol/messages';
import { Hub } from '../../sdk/src/server/hub';
import type { GrowingSink } from '../captures/growingCapture';
import { maxWarnings } from '../frames/limits';

/** How many messages wait for the first viewer. Past this, reading a file pauses, and a pipe loses its oldest frames. */
export const maxHeldMessages = 50_000;

/** A viewer that takes longer than this to read one piece of the capture is left behind, and told what it missed. */
const slowViewerMs = 2000;

/** How long a finished capture waits for its first viewer. An editor looks for games about once a second. */
const firstViewerMs = 3000;
const closeMs = 5000;

export interface CaptureServerOptions {
  name: string;
  port?: number;
  /** False for a pipe, whose writer must never be held up. */
  mayWait: boolean;
  /** Ends any wait for a viewer. */
  signal: AbortSignal;
  warn(message: string): void;
}

/** Serves what is read from a capture as a game would. The first viewer gets it from the start. */
export class CaptureServer implements GrowingSink {
  readonly hub: Hub;
  frames = 0;
  private readonly events = new EventTarget();
  private held: GameMessage[] = [];
  private hasHadViewer = false;
  private startedAt = Date.now();
  /** The `startedAt` of the capture's last hello. A hello that repeats it goes on with that run, after a break. */
  private capturedStart?: number;
  private readonly warned = new Set<string>();

  constructor(private readonly options: CaptureServerOptions) {
    const hello: Hello = { type: 'hello', protocol: protocolVersion, name: options.name, unit: 'ms' };
    this.hub = new Hub(
      { hello, port: options.port },
      // The held messages are sent a moment later, since the hub has yet to greet the new viewer.
      { onCommand: () => false, onAudience: () => queueMicrotask(() => this.release()) },
    );
  }

  /** The next hello begins another run, even if its `startedAt` is the same. */
  endRun(): void {
    this.capturedStart = undefined;
  }

  apply(message: GameMessage): void {
    if (Array.isArray(message)) this.frames++;
    else if (message.type === 'controls') return;
    else if (message.type === 'hello') message = this.ownHello(message);
    else if (message.type === 'warning') this.warnOnce(message.message);
    this.held.push(message);
  }

  skipped(reason: string): void {
    const message = `Some rows are skipped, because ${reason}.`;
    if (!this.warned.has(message)) this.apply({ type: 'warning', message });
  }

  async drained(): Promise<void> {
    if (this.hasHadViewer) {
      this.send();
      if (this.options.mayWait) await this.hub.drained(slowViewerMs);
    } else if (this.held.length > maxHeldMessages) {
      if (this.options.mayWait) await this.firstViewer();
      else this.dropOldest();
    }
  }

  /** If no viewer has come yet, this first waits a little for one. */
  async close(): Promise<void> {
    if (!this.hasHadViewer && this.frames > 0)
      await Promise.race([this.firstViewer(), delay(firstViewerMs, undefined, { ref: false })]);
    this.send();
    await this.hub.close(closeMs);
  }

  private firstViewer(): Promise<unknown> {
    return once(this.events, 'viewer', { signal: this.options.signal }).catch(() => {});
  }

  private release(): void {
    this.hasHadViewer = true;
    this.send();
    this.events.dispatchEvent(new Event('viewer'));
  }

  private send(): void {
    let lines: string[] = [];
    const flush = () => {
      if (lines.length > 0) this.hub.sendFrames(lines.join(''), lines.length);
      lines = [];
    };
    for (const message of this.held.splice(0)) {
      if (Array.isArray(message)) lines.push(toLine(message));
      else {
        flush();
        this.hub.send(message);
      }
    }
    flush();
  }

  /** Drops the older half of the frames. Their notices go to the hub, which keeps those that a late viewer needs. */
  private dropOldest(): void {
    for (const message of this.held.splice(0, this.held.length - maxHeldMessages / 2)) {
      if (!Array.isArray(message)) this.hub.send(message);
    }
    this.hub.send({
      type: 'warning',
      message: 'The first frames are left out: no viewer came in time for them.',
    });
  }

  private ownHello(hello: Hello): Notice {
    if (hello.startedAt === undefined || hello.startedAt !== this.capturedStart)
      this.startedAt = Math.max(this.startedAt + 1, Date.now());
    this.capturedStart = hello.startedAt;
    return { ...hello, startedAt: this.startedAt, sampling: undefined, checked: true };
  }

  private warnOnce(message: string): void {
    if (this.warned.has(message) || this.warned.size >= maxWarnings) return;
    this.warned.add(message);
    this.options.warn(message);
  }
}
