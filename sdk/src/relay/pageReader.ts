import { freezeAfterMs, hitchFactor } from '../../../protocol/limits';
import {
  defaultTargetFps,
  type Frame,
  type Hello,
  type Notice,
  protocolVersion,
  type Site,
} from '../../../protocol/messages';
import { type PageEvidence, type RelayMessage, sendOverdueMs } from '../../../protocol/page';
import { BadLine, isFields, parseGameLine, parseJson, parseNotice } from '../../../protocol/parse';
import type { Sample } from '../../../protocol/profile';
import { toNs } from '../core/trackTimer';
import { linesOfBatch } from './batch';
import { EvidenceReader } from './evidence/reader';

export interface PageReaderHost {
  /** The folder that the paths of the page's URLs start from. */
  root: string;
  /** Set if the host samples the page and calls `addSamples`. The page's own profiler then stays off. */
  hasSampler?: boolean;
  /** Turns a URL as the page knows it into one that a viewer on this machine can read. */
  localUrl(url: string): string;
  /** Delivers a message to the page. */
  tell(message: RelayMessage): void;
  /** The page has begun a run. It sends nothing more until the host calls `start()`. */
  onHello(hello: Hello): void;
  onFrames(frames: Frame[]): void;
  onNotice(notice: Notice): void;
}

export interface PageAudience {
  isWatched: boolean;
  wantsSamples: boolean;
}

const freezeCheckEveryMs = 250;

/**
 * Turns what one page says into the protocol's messages, whatever carries them. Each line is parsed and checked, so
 * only the protocol gets through.
 */
export class PageReader {
  private evidence = this.newEvidence();
  private readonly freezeTimer = setInterval(() => this.checkForFreeze(), freezeCheckEveryMs).unref();
  private audience: PageAudience = { isWatched: false, wantsSamples: false };
  /** Silence is counted in checks, not timed, so that a relay which was itself held up does not blame the page. */
  private silentChecks = 0;
  private heardMs = 0;
  private budgetMs = 1000 / defaultTargetFps;
  /** When the frame under way began, on the stream's clock; absent during a pause. */
  private frameStartNs?: number;
  /** The state of a freeze that no frame has followed yet. */
  private freeze?: 'lasting' | 'over';

  constructor(private readonly host: PageReaderHost) {}

  /** Takes the text of one message from the page. */
  read(text: string): void {
    this.heardMs = performance.now();
    this.silentChecks = 0;
    this.freeze &&= 'over';
    const message = text && parseJson(text);
    if (isFields(message)) {
      if (message.type === 'hello') this.onHello(parseNotice(text));
      else if (message.type === 'batch') this.onLines(linesOfBatch(message));
      else this.evidence.add(message as PageEvidence);
    }
    this.sendEvidence();
    if (!this.host.hasSampler && this.evidence.takeTraceRequest(this.heardMs)) this.tellAudience();
  }

  /** Answers a hello: the page sends what it has declared, and its frames from then on. */
  start(): void {
    this.host.tell({ type: 'start' });
    this.tellAudience();
  }

  setAudience({ isWatched, wantsSamples }: PageAudience): void {
    if (isWatched === this.audience.isWatched && wantsSamples === this.audience.wantsSamples) return;
    this.audience = { isWatched, wantsSamples };
    this.evidence.setSampling(wantsSamples);
    this.tellAudience();
  }

  /**
   * Takes the host's samples of the page's thread, which follow those given before. Their times are in ms, on the
   * clock of the page's `performance.now()`.
   */
  addSamples(samples: readonly Sample[]): void {
    this.evidence.addSamples(samples);
    this.sendEvidence();
  }

  /** A time of the page's `performance.now()`, as the stream's messages give it. */
  toStreamNs(pageMs: number): number {
    return this.evidence.toStreamNs(pageMs);
  }

  /** A stack without the calls of our hooks, and with URLs that a viewer can read. */
  review(calls: readonly Site[]): Site[] {
    return this.evidence.review(calls);
  }

  /** Sends what is still held back, once the page has gone. */
  close(): void {
    clearInterval(this.freezeTimer);
    this.sendEvidence('gone');
    // The run does not end in a freeze that was over.
    if (this.freeze === 'over') this.host.onNotice({ type: 'pause' });
  }

  private newEvidence(): EvidenceReader {
    return new EvidenceReader((url) => this.host.localUrl(url));
  }

  private sendEvidence(end?: 'gone'): void {
    const state = end ?? (this.frameStartNs === undefined ? 'paused' : 'drawing');
    for (const notice of this.evidence.takeNotices(state)) this.host.onNotice(notice);
  }

  private onLines(lines: string[]): void {
    const frames: Frame[] = [];
    const sendFrames = () => frames.length && this.host.onFrames(frames.splice(0));
    for (const message of lines.map(parseGameLine)) {
      if (Array.isArray(message)) {
        this.evidence.addFrame(message);
        this.frameStartNs = message[0] + message[1];
        this.freeze = undefined;
        frames.push(message);
      } else if (message && !(message instanceof BadLine) && message.type !== 'hello') {
        sendFrames();
        this.onNotice(message);
      }
    }
    sendFrames();
  }

  private onNotice(notice: Notice): void {
    if (notice.type === 'pause') this.frameStartNs = undefined;
    if (notice.type === 'zone') notice.site.url = this.host.localUrl(notice.site.url);
    this.host.onNotice(notice);
  }

  private onHello(notice: Notice | undefined): void {
    if (notice?.type !== 'hello') return;
    this.sendEvidence('gone');
    this.evidence = this.newEvidence();
    this.evidence.setSampling(this.audience.wantsSamples);
    this.budgetMs = 1000 / (notice.targetFps ?? defaultTargetFps);
    this.frameStartNs = undefined;
    const { root } = this.host;
    this.host.onHello({ ...notice, protocol: protocolVersion, unit: 'ns', root, sampling: true });
  }

  /** While the page's own profiler runs, this also asks for its trace so far. */
  private tellAudience(): void {
    const { isWatched, wantsSamples } = this.audience;
    this.host.tell({ type: 'sample', on: wantsSamples && !this.host.hasSampler, isWatched });
  }

  /** A page says something several times a second unless its thread is held, but may hold frames back a little. */
  private checkForFreeze(): void {
    const silentMs = this.silentChecks++ * freezeCheckEveryMs - sendOverdueMs;
    if (this.frameStartNs === undefined || silentMs < Math.max(freezeAfterMs, hitchFactor * this.budgetMs))
      return;
    this.freeze = 'lasting';
    const duration = toNs(performance.now() - this.heardMs);
    this.host.onNotice({ type: 'freeze', when: this.frameStartNs, duration });
  }
}
