import { once } from 'node:events';
import type { Socket } from 'node:net';
import { maxViewerLineLength } from '../../../protocol/limits';
import { LineSplitter } from '../../../protocol/lines';
import { type Notice, toLine } from '../../../protocol/messages';
import { isFields, parseJson } from '../../../protocol/parse';

/** What may wait for a viewer that is not reading, beyond what the system itself holds. */
export const maxBacklogLength = 1 << 20;

/** Lines that a viewer may send in a second, which is room to set every control at once. */
export const maxViewerLinesPerSecond = 500;

export interface ViewerHost {
  /** Sends only frames, and no word of what was dropped. */
  readonly plain: boolean;
  /** What a viewer that is new, or has missed some of the stream, must be told. */
  definitions(): string;
  onRequest(viewer: Viewer, request: Record<string, unknown>): void;
}

/** One connection. If it falls behind, it alone loses frames, and is told how many. */
export class Viewer {
  wantsSamples = false;
  wantsAllocations = false;
  /** Whether the viewer has asked for `profileForm`. */
  readsProfileForm = false;
  private greeted = false;
  private behind = false;
  private droppedFrames = 0;
  private rate = { sinceMs: 0, lines: 0 };

  constructor(
    readonly socket: Socket,
    private readonly host: ViewerHost,
  ) {
    const lines = new LineSplitter(
      maxViewerLineLength,
      (line) => this.read(line),
      () => this.dismiss(`A line is longer than ${maxViewerLineLength} characters.`),
    );
    socket.setNoDelay().setEncoding('utf8');
    socket.on('data', (text: string) => lines.push(text));
    socket.on('drain', () => this.catchUp());
    // `nc` closes its half at once and goes on reading. A real viewer that does so has left.
    socket.on('end', () => this.greeted && socket.destroy());
    socket.on('error', () => socket.destroy());
  }

  send(text: string, frames = 0): void {
    if (this.socket.writableLength > maxBacklogLength) this.behind = true;
    if (this.behind) this.droppedFrames += frames;
    else if (this.socket.writable) this.socket.write(text);
  }

  tell(notice: Notice): void {
    if (!this.host.plain) this.send(toLine(notice));
  }

  async drained(patienceMs: number): Promise<void> {
    if (this.behind || !this.socket.writableNeedDrain) return;
    await once(this.socket, 'drain', { signal: AbortSignal.timeout(patienceMs) }).catch(() => {
      this.behind = true;
    });
  }

  end(): void {
    this.catchUp();
    this.socket.end();
  }

  private catchUp(): void {
    if (this.behind && !this.host.plain && this.socket.writable) {
      const dropped = this.droppedFrames ? toLine({ type: 'dropped', frames: this.droppedFrames }) : '';
      this.socket.write(dropped + this.host.definitions());
    }
    this.behind = false;
    this.droppedFrames = 0;
  }

  private read(line: string): void {
    if (this.socket.destroyed) return;
    const request = parseJson(line);
    if (!this.greeted) {
      // A web page can make a browser POST to this port, but cannot choose the first line.
      this.greeted = isFields(request) && request.type === 'hello' && typeof request.protocol === 'number';
      if (!this.greeted) this.socket.destroy();
    } else if (this.isOverRate()) {
      this.dismiss(`More than ${maxViewerLinesPerSecond} lines came in a second.`);
    } else if (isFields(request)) {
      this.host.onRequest(this, request);
    } else {
      this.tell({ type: 'error', message: 'A line is not a JSON object.' });
    }
  }

  private isOverRate(): boolean {
    const nowMs = performance.now();
    if (nowMs - this.rate.sinceMs >= 1000) this.rate = { sinceMs: nowMs, lines: 0 };
    return ++this.rate.lines > maxViewerLinesPerSecond;
  }

  private dismiss(reason: string): void {
    if (this.greeted) this.tell({ type: 'error', message: `${reason} The connection is closed.` });
    this.socket.destroy();
  }
}
