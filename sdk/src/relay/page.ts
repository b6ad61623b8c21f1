import type { WebSocket } from 'ws';
import { toNs } from '../core/recorder';
import { freezeAfterMs } from '../protocol/limits';
import { type Frame, type Hello, type Notice, toLine } from '../protocol/messages';
import type { PageEvidence, RelayMessage } from '../protocol/page';
import { BadLine, isFields, parseGameLine, parseJson, parseNotice } from '../protocol/parse';
import { Hub } from '../server/hub';
import { recorderPort } from '../server/listen';
import { Pace } from '../server/pace';
import type { LateFrame } from '../server/stacks';
import { stacksFromScript, stacksFromTrace } from './evidence';

export interface PageOptions {
  port?: number;
  root: string;
  /** Turns a URL as the page knows it into one that a viewer on this machine can read. */
  localUrl(url: string): string;
  log(message: string, isProblem: boolean): void;
}

/** Commands wait here for a page that is stuck. */
const maxUnsentBytes = 1 << 20;
const maxUnexplainedFrames = 64;
const maxScriptsPerMessage = 64;

/** Taking a trace costs the page a little, so a run of hitches is explained by one. */
const traceEveryMs = 500;
const freezeCheckEveryMs = 250;
const closeGraceMs = 1000;

/** One page, served as one game. Each line is parsed and written anew, so only the protocol gets through. */
export class Page {
  readonly closed: Promise<void>;
  private hub?: Hub;
  private pace = new Pace();
  private sampling = false;
  private unexplained: LateFrame[] = [];
  private tracedMs = -Infinity;
  private heardMs = 0;
  /** When the frame under way began, on the page's clock; absent during a pause. */
  private frameStartNs?: number;
  /** Long-animation-frame entries can come before the frame that they fall in. */
  private waitingStacks: Notice[] = [];

  constructor(
    private readonly socket: WebSocket,
    private readonly options: PageOptions,
  ) {
    const timer = setInterval(() => this.check(), freezeCheckEveryMs).unref();
    socket.on('message', (data: Buffer) => this.read(data.toString()));
    socket.on('error', (error) => options.log(`A page was disconnected: ${error.message}.`, true));
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(() => {
      clearInterval(timer);
      return this.hub?.close(closeGraceMs);
    });
  }

  private read(text: string): void {
    this.heardMs = performance.now();
    let frames = '';
    let count = 0;
    for (const line of text.split('\n').filter(Boolean)) {
      const message = parseGameLine(line);
      if (message instanceof BadLine) continue;
      if (Array.isArray(message)) {
        this.onFrame(message);
        frames += toLine(message);
        count++;
        continue;
      }
      if (count) this.hub?.sendFrames(frames, count);
      [frames, count] = ['', 0];
      if (message) this.onNotice(message);
      else this.onEvidence(parseJson(line));
    }
    if (count) this.hub?.sendFrames(frames, count);
    this.explain();
  }

  private onFrame([when, duration]: Frame): void {
    const durationMs = duration / 1e6;
    if (this.sampling && durationMs > this.pace.hitchMs && this.unexplained.length < maxUnexplainedFrames) {
      this.unexplained.push({ whenMs: when / 1e6, durationMs, usualMs: this.pace.usualMs });
    }
    this.pace.add(durationMs);
    this.frameStartNs = when + duration;
  }

  private onNotice(notice: Notice): void {
    if (notice.type === 'hello')
      return this.onHello({ ...notice, unit: 'ns', root: this.options.root, sampling: true });
    if (notice.type === 'pause') this.frameStartNs = undefined;
    if (notice.type === 'zone') notice.site.url = this.options.localUrl(notice.site.url);
    if (notice.type === 'stacks') {
      for (const site of notice.stacks.flatMap((stack) => stack.calls))
        site.url = this.options.localUrl(site.url);
    }
    this.hub?.send(notice);
  }

  private onHello(hello: Hello): void {
    this.pace = new Pace(hello.targetFps);
    if (this.hub) return this.hub.send(hello);
    this.hub = new Hub(
      { hello, port: this.options.port, recorderPort: recorderPort() },
      {
        onCommand: (command) => this.tell(command),
        onAudience: ({ wantsSamples }) => {
          if (wantsSamples !== this.sampling)
            this.tell({ type: 'sample', on: (this.sampling = wantsSamples) });
        },
      },
    );
    void this.hub.ready.then(({ port, error }) => {
      this.tell({ type: 'ready', port, message: error?.message });
      this.options.log(
        error ? `${hello.name}: ${error.message}` : `Serving ${hello.name} on port ${port}.`,
        !!error,
      );
    });
  }

  private onEvidence(value: unknown): void {
    if (!isFields(value)) return;
    const evidence = value as PageEvidence;
    try {
      if (evidence.type === 'scripts') {
        const notices = evidence.scripts.slice(0, maxScriptsPerMessage).map(stacksFromScript);
        this.waitingStacks = [...this.waitingStacks, ...notices].slice(-maxScriptsPerMessage);
      } else if (evidence.type === 'trace') {
        for (const frame of this.unexplained.splice(0)) this.forward(stacksFromTrace(evidence.trace, frame));
      }
    } catch {
      // Evidence of the wrong shape explains nothing.
    }
  }

  /** What was made from a page's data is checked like the rest of it. */
  private forward(notice: Notice | undefined): void {
    const checked = notice && parseNotice(JSON.stringify(notice));
    if (checked) this.onNotice(checked);
  }

  private explain(): void {
    const hasEnded = (notice: Notice) =>
      !('when' in notice && Number(notice.when) > (this.frameStartNs ?? Infinity));
    for (const notice of this.waitingStacks.filter(hasEnded)) this.forward(notice);
    this.waitingStacks = this.waitingStacks.filter((notice) => !hasEnded(notice));
    if (this.unexplained.length && this.heardMs - this.tracedMs >= traceEveryMs) {
      this.tracedMs = this.heardMs;
      this.tell({ type: 'trace' });
    }
  }

  /** A page says something several times a second unless its thread is held. */
  private check(): void {
    const silentMs = performance.now() - this.heardMs;
    if (this.frameStartNs === undefined || silentMs < Math.max(freezeAfterMs, this.pace.hitchMs)) return;
    this.hub?.send({ type: 'freeze', when: this.frameStartNs, duration: toNs(silentMs) });
  }

  private tell(message: RelayMessage): boolean {
    const hasRoom = this.socket.bufferedAmount < maxUnsentBytes;
    if (hasRoom) this.socket.send(JSON.stringify(message));
    return hasRoom;
  }
}
