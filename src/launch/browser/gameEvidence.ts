import type { GameMessage, Notice } from '../../../protocol/messages';
import { ignore } from '../deadline';
import { AllocationWindows } from './allocationWindows';
import { BrowserWork } from './browserWork';
import { GameFeed } from './gameFeed';
import type { PageGame } from './pageGame';
import { ThreadUsage } from './threadUsage';
import { threadTraceOf, type ChromiumEvent } from './traceSpans';
import { WorkerProfiles } from './workerProfiles';

/** All that the browser can tell of the document that is the game, added to the stream of that document. */
export class GameEvidence {
  readonly feed: GameFeed;
  readonly allocations: AllocationWindows;
  private readonly work: BrowserWork;
  private readonly workers: WorkerProfiles;
  private usage?: ThreadUsage;
  /** Added to a time on V8's clock, in ms, this gives the page's. Absent until the first window of samples. */
  private offsetMs?: number;
  private reading: Promise<void> = Promise.resolve();
  private isClosed = false;

  /** `isLocal` says that the browser's processes are this machine's. */
  constructor(
    readonly game: PageGame,
    private readonly isLocal: boolean,
    send: (message: GameMessage) => void,
  ) {
    const { reader } = game;
    this.feed = new GameFeed((message) => this.isClosed || send(message));
    this.allocations = new AllocationWindows(game, this.feed);
    const sendEvidence = (notice: Notice) => this.feed.addEvidence(notice, lastStartOf(notice));
    this.work = new BrowserWork((pageMs) => reader.toStreamNs(pageMs), sendEvidence);
    this.workers = new WorkerProfiles(reader, (notice, endNs) => this.feed.addEvidence(notice, endNs));
  }

  /** Samples the game's thread and its tab's workers, and stops sampling the tab's other documents. */
  startSampling(): void {
    const { target, reader } = this.game;
    reader.setAudience({ isWatched: true, wantsSamples: true });
    target.tab.samplesNewTargets = true;
    if (!target.cpu.isRunning) void this.game.stall(this.feed, () => target.cpu.start());
    for (const other of target.tab.withDescendants()) {
      if (other.worker) void other.cpu.start();
      else if (other !== target) other.cpu.stop();
    }
    void this.readSamples();
  }

  /** Takes the samples of every thread since the last call. */
  async readSamples(): Promise<void> {
    const workers = this.game.target.tab.withDescendants().filter(({ worker }) => worker);
    this.sendUsage();
    const ofGame = this.readGameThread();
    this.reading = Promise.all([this.reading, ofGame]).then(ignore);
    await Promise.all([
      this.reading,
      this.offsetMs !== undefined && this.workers.read(workers, this.offsetMs),
    ]);
  }

  /** Takes a burst of the tab's trace. */
  async addTrace(events: readonly ChromiumEvent[]): Promise<void> {
    const trace = threadTraceOf(events, this.game.frameId);
    if (this.offsetMs === undefined) await this.reading;
    if (this.offsetMs === undefined || this.isClosed) return;
    if (!trace) return this.work.sendUntraced();
    this.work.addTrace(trace, this.offsetMs);
    if (this.isLocal && process.platform === 'linux') this.usage ??= new ThreadUsage(trace.pid);
  }

  /** Sends what is still held. Nothing is sent after this. */
  close(): void {
    this.sendUsage();
    this.usage?.stop();
    this.work.sendUntraced();
    this.feed.flush();
    this.isClosed = true;
    this.allocations.close();
  }

  private async readGameThread(): Promise<void> {
    const { target, reader } = this.game;
    const contextId = await this.game.ownContext();
    const window = contextId === undefined ? undefined : await target.cpu.next(contextId);
    // Any delay between the two readings of the clocks adds to the offset, so the least is the truest.
    if (window?.offsetMs !== undefined) this.offsetMs = Math.min(this.offsetMs ?? Infinity, window.offsetMs);
    if (!window || this.offsetMs === undefined || this.isClosed) return;
    if (window.heldMs)
      this.feed.addOverhead({
        fromNs: reader.toStreamNs(window.heldMs[0]),
        toNs: reader.toStreamNs(window.heldMs[1]),
      });
    const zeroNs = reader.toStreamNs(0);
    const frameStartsMs = this.feed.frameStarts.map((startNs) => (startNs - zeroNs) / 1e6);
    const samples = target.cpu.samplesOf(window, this.offsetMs, frameStartsMs);
    reader.addSamples(samples);
    this.work.addSamples(samples);
  }

  private sendUsage(): void {
    const usage = this.usage?.take((ms) => this.game.reader.toStreamNs(ms + Number(this.offsetMs)));
    if (usage) this.feed.addEvidence(usage, lastStartOf(usage));
  }
}

/** When the last thing that a notice tells of began. */
function lastStartOf(notice: Notice): number {
  if (notice.type === 'spans') return notice.when + Number(notice.spans.at(-2));
  if (notice.type !== 'usage') return 'when' in notice ? Number(notice.when) : 0;
  return notice.stretches.reduce((endNs, length, at) => (at % 3 ? endNs : endNs + length), notice.when);
}
