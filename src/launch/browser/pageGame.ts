import { Definitions } from '../../../protocol/definitions';
import {
  defaultPorts,
  type Frame,
  type GameMessage,
  type Hello,
  type Notice,
} from '../../../protocol/messages';
import type { RelayMessage } from '../../../protocol/page';
import { deliveryScript } from '../../../sdk/src/relay/autoScript';
import { PageReader, type PageReaderHost } from '../../../sdk/src/relay/pageReader';
import { ignore } from '../deadline';
import type { GameFeed, OwnStall } from './gameFeed';
import type { BrowserTarget } from './target';

export interface PageGameHost extends Pick<PageReaderHost, 'root' | 'localUrl'> {
  /** The document has begun a run. */
  onHello(game: PageGame): void;
  onMessage(game: PageGame, message: GameMessage): void;
}

const largestCanvas = `Math.max(0, ...[...document.querySelectorAll('canvas')].map((it) => it.clientWidth * it.clientHeight))`;

/** A document that has frames: a page or an iframe, from one load to the next. It may or may not be the game. */
export class PageGame {
  readonly reader: PageReader;
  readonly frameId: string;
  /** Absent until its hello. */
  definitions?: Definitions;
  /** When its last frame arrived, on this process's clock. */
  drewAtMs = -Infinity;
  /** In CSS pixels, as `measureCanvas` last found it. */
  canvasArea = 0;
  private world?: Promise<number | undefined>;

  constructor(
    readonly target: BrowserTarget,
    readonly contextId: number,
    private readonly host: PageGameHost,
  ) {
    this.frameId = target.frameIds.get(contextId) ?? '';
    this.reader = new PageReader({
      root: host.root,
      localUrl: host.localUrl,
      hasSampler: true,
      tell: (message) => this.tell(message),
      onHello: (hello) => this.onHello(hello),
      onFrames: (frames) => this.onFrames(frames),
      onNotice: (notice) => this.onNotice(notice),
    });
  }

  tell(message: RelayMessage): void {
    void this.target.evaluate(deliveryScript(message), this.contextId);
  }

  /** A context of our own in the document, whose `console` and `performance` the game cannot have replaced. */
  ownContext(): Promise<number | undefined> {
    const request = { frameId: this.frameId, worldName: 'frame-stats' };
    return (this.world ??= this.target.session
      .send('Page.createIsolatedWorld', request)
      .then(({ executionContextId }) => executionContextId, ignore));
  }

  async measureCanvas(): Promise<void> {
    const contextId = await this.ownContext();
    if (contextId !== undefined)
      this.canvasArea = Number(await this.target.evaluate(largestCanvas, contextId)) || 0;
  }

  /** Runs commands that stall the page, and has `feed` leave out the frames that they hold up. Gives the stall. */
  async stall(feed: GameFeed, runCommands: () => Promise<unknown>): Promise<OwnStall | undefined> {
    const contextId = (await this.ownContext()) ?? this.contextId;
    const readClock = async () =>
      this.reader.toStreamNs(Number(await this.target.evaluate('performance.now()', contextId)));
    const stall = { fromNs: Infinity, toNs: Infinity };
    feed.leaveOut(stall);
    // The page runs commands in the order in which they are sent.
    await Promise.all([readClock().then((nowNs) => (stall.fromNs = nowNs)), runCommands().catch(ignore)]);
    stall.toNs = await readClock();
    return stall.toNs >= stall.fromNs ? stall : undefined;
  }

  private onHello(hello: Hello): void {
    this.definitions = new Definitions({ ...hello, allocations: true });
    this.host.onHello(this);
    this.reader.start();
    // The game's `ready` needs a port to count as a success, though none is open.
    this.tell({ type: 'ready', port: defaultPorts[0] });
  }

  private onFrames(frames: Frame[]): void {
    this.drewAtMs = performance.now();
    for (const frame of frames) this.host.onMessage(this, frame);
  }

  private onNotice(notice: Notice): void {
    if (this.definitions?.learn(notice)) this.host.onMessage(this, notice);
  }
}
