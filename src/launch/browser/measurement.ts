import type { Protocol } from 'puppeteer-core';
import type { GameMessage, Notice } from '../../../protocol/messages';
import { allocationSampling, allocatorsOf, packAllocations } from '../../../v8/allocations';
import { BrowserWork } from './browserWork';
import { ignore } from '../deadline';
import { GameFeed, type OwnStall } from './gameFeed';
import type { PageGame } from './pageGame';
import { ThreadUsage } from './threadUsage';
import { threadTraceOf, type TraceEvent } from './traceSpans';
import { WorkerProfiles } from './workerProfiles';

/** Reading allocations stalls the page, so they are read seldom. */
const allocationsEveryMs = 5000;

/** All that the browser can tell of the document that is the game, added to the stream of that document. */
export class Measurement {
  readonly feed: GameFeed;
  private readonly work: BrowserWork;
  private readonly workers: WorkerProfiles;
  private usage?: ThreadUsage;
  /** Added to a time on V8's clock, in ms, this gives the page's. Absent until the first window of samples. */
  private offsetMs?: number;
  private reading: Promise<void> = Promise.resolve();
  /** Since when allocations have been sampled, on the stream's clock, once that is known. */
  private allocations?: { sinceNs: Promise<number | undefined>; sinceMs: number };
  private isClosed = false;

  /** `isLocal` says that the browser's processes are this machine's. */
  constructor(
    readonly game: PageGame,
    private readonly isLocal: boolean,
    send: (message: GameMessage) => void,
  ) {
    const { reader } = game;
    this.feed = new GameFeed((message) => this.isClosed || send(message));
    const sendEvidence = (notice: Notice) => this.feed.addEvidence(notice, lastStartOf(notice));
    this.work = new BrowserWork((pageMs) => reader.toStreamNs(pageMs), sendEvidence);
    this.workers = new WorkerProfiles(reader, (notice, endNs) => this.feed.addEvidence(notice, endNs));
  }

  /** Samples the game's thread and its tab's workers, and stops sampling the tab's other documents. */
  startSampling(): void {
    const { target, reader } = this.game;
    reader.setAudience({ isWatched: true, wantsSamples: true });
    target.tab.samplesNewTargets = true;
    if (!target.cpu.isRunning) void this.asGap(() => target.cpu.start());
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
  async addTrace(events: readonly TraceEvent[]): Promise<void> {
    const trace = threadTraceOf(events, this.game.frameId);
    if (this.offsetMs === undefined) await this.reading;
    if (this.offsetMs === undefined || this.isClosed) return;
    if (!trace) return this.work.sendUntraced();
    this.work.addTrace(trace, this.offsetMs);
    if (this.isLocal && process.platform === 'linux') this.usage ??= new ThreadUsage(trace.pid);
  }

  /** Starts or stops sampling allocations, and sends them when they are due. */
  async sampleAllocations(isWanted: boolean): Promise<void> {
    const { allocations: last, game } = this;
    const isDue = last && (!isWanted || performance.now() - last.sinceMs > allocationsEveryMs);
    if (last ? !isDue : !isWanted) return;
    const { session } = game.target;
    let read: Promise<Protocol.HeapProfiler.StopSamplingResponse | undefined> | undefined;
    const stall = this.asGap(() => {
      if (last) read = session.send('HeapProfiler.stopSampling').catch(ignore);
      return isWanted ? session.send('HeapProfiler.startSampling', allocationSampling) : Promise.resolve();
    });
    const sinceNs = stall.then((it) => it?.toNs);
    this.allocations = isWanted ? { sinceNs, sinceMs: performance.now() } : undefined;
    const [fromNs, toNs] = [await last?.sinceNs, (await stall)?.fromNs];
    const heap = await read;
    if (!heap || fromNs === undefined || toNs === undefined) return;
    const allocators = allocatorsOf(heap.profile, (site) => game.reader.review([site]).at(0));
    this.feed.addEvidence(packAllocations(allocators, fromNs, toNs - fromNs), toNs);
  }

  /** Sends what is still held. Nothing is sent after this. */
  close(): void {
    this.sendUsage();
    this.usage?.stop();
    this.work.sendUntraced();
    this.feed.flush();
    this.isClosed = true;
    if (this.allocations) this.game.target.session.send('HeapProfiler.stopSampling').catch(ignore);
  }

  private async readGameThread(): Promise<void> {
    const { target, reader } = this.game;
    const contextId = await this.game.ownContext();
    const window = contextId === undefined ? undefined : await target.cpu.next(contextId);
    // Any delay between the two readings of the clocks adds to the offset, so the least is the truest.
    if (window?.offsetMs !== undefined) this.offsetMs = Math.min(this.offsetMs ?? Infinity, window.offsetMs);
    if (!window || this.offsetMs === undefined || this.isClosed) return;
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

  /** Runs commands that stall the page, and leaves out the frames that they hold up. Gives the stall's times. */
  private async asGap(sendCommands: () => Promise<unknown>): Promise<OwnStall | undefined> {
    const { target, reader } = this.game;
    const contextId = (await this.game.ownContext()) ?? this.game.contextId;
    const readClock = async () =>
      reader.toStreamNs(Number(await target.evaluate('performance.now()', contextId)));
    const stall = { fromNs: Infinity, toNs: Infinity };
    this.feed.leaveOut(stall);
    // The page runs these in the order in which they are sent.
    await Promise.all([
      readClock().then((nowNs) => (stall.fromNs = nowNs)),
      sendCommands().catch(ignore),
      readClock().then((nowNs) => (stall.toNs = nowNs)),
    ]);
    return stall.toNs >= stall.fromNs ? stall : undefined;
  }
}

/** When the last thing that a notice tells of began. */
function lastStartOf(notice: Notice): number {
  if (notice.type === 'spans') return notice.when + Number(notice.spans.at(-2));
  if (notice.type !== 'usage') return 'when' in notice ? Number(notice.when) : 0;
  return notice.stretches.reduce((endNs, length, at) => (at % 3 ? endNs : endNs + length), notice.when);
}
