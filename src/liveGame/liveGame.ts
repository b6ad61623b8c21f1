import { EventEmitter } from 'node:events';
import { isLoopback, loopback } from '../../protocol/hosts';
import type { GameMessage, Notice } from '../../protocol/messages';
import type { Session } from '../frames/session/session';
import { toMs } from '../frames/units';
import { type ClientOptions, type Game, StatsClient } from '../statsClient';
import type { MapperFactory } from '../symbols/mapper';
import { MappingStage } from '../symbols/mappingStage';
import { DebuggerStops } from './debuggerStops';
import { type FeedListener, HistoryFeed } from './historyFeed';
import { type KeptGame, KeptGames } from './keptGames';
import { limitedLog } from './limitedLog';
import { RemoteControls } from './remoteControls';
import { SampleRequests } from './sampleRequests';
import { gameStatus, searchStatus, type Status } from './status';
import type { TuningStore } from './tuning';

/** Figures that change faster than this cannot be read. */
const changeEveryMs = 500;

/** Notices that are worth showing at once. */
const urgent = new Set<Notice['type']>(['hello', 'controls', 'value', 'error', 'freeze']);

interface Events {
  /** The session has grown. */
  data: [];
  /** The connection, the controls or the session itself have changed, or it is time for new figures. */
  change: [];
  /** Everything that the shown game says, for a recording. */
  message: [message: GameMessage, line?: string];
  log: [message: string];
}

/** The games that the editor has found, and the one of them that it shows. It needs no editor itself. */
export class LiveGame extends EventEmitter<Events> {
  readonly kept = new KeptGames();
  readonly debuggerStops = new DebuggerStops();
  readonly controls: RemoteControls;
  readonly sampling = new SampleRequests(() => this.announce('change'));
  /** The game that the client follows or followed last, unless the user has since chosen one that has ended. */
  shown = this.kept.blank();
  private followed?: KeptGame;
  private client?: StatsClient;
  private ticker?: NodeJS.Timeout;
  private readonly log = limitedLog((message) => this.emit('log', message));
  private readonly due = new Set<'data' | 'change'>();
  private batchHasFrames = false;

  constructor(
    store: TuningStore,
    private readonly newMapper?: MapperFactory,
  ) {
    super();
    this.controls = new RemoteControls(store, (command) => this.shown.link?.send(command) ?? false);
  }

  get session(): Session {
    return this.shown.session;
  }

  get isLooking(): boolean {
    return !!this.client;
  }

  /** The game that is shown, while it runs. */
  get game(): Game | undefined {
    return this.shown.link && this.client?.game;
  }

  /** The games that are running, newest first. */
  get games(): Game[] {
    return this.client?.games ?? [];
  }

  get status(): Status {
    const { client, shown } = this;
    if (!client) return { state: 'stopped' };
    if (!shown.link) return searchStatus(client.host, client.ports, client.problems.values());
    return gameStatus(shown.session, performance.now() - shown.lastFrameAtMs, this.debuggerStops.isStopped);
  }

  /** While `isTrusted` holds, tools may be run to name a native game's functions. */
  connect(options: ClientOptions, isTrusted = () => false): void {
    this.disconnect();
    const isLocal = isLoopback(options.host || loopback);
    const feedListener: FeedListener = {
      newMappingStage: (onMapped) => new MappingStage(isLocal, onMapped, isTrusted, this.newMapper),
      vet: (game, message) => (game === this.shown ? this.withoutDebuggerStop(message) : message),
      onMessage: (game, message, line) => this.onMessage(game, message, line),
      onSkip: (game, reason, line) => {
        if (game !== this.shown) return;
        this.log(`Skipped a line, because ${reason}: ${line.slice(0, 200)}`);
        this.announce('data');
      },
    };
    this.client = new StatsClient(options, {
      onFound: (link) => new HistoryFeed(link, this.kept, feedListener),
      onChange: () => this.onConnectionChange(),
      log: this.log,
    });
    this.emit('change');
  }

  disconnect(): void {
    this.sampling.endAllocations();
    this.client?.close();
    this.client = undefined;
    this.onConnectionChange();
  }

  /** Shows the game on a port for as long as it runs, even if a newer one starts. */
  choose(port: number): void {
    this.followed = undefined;
    this.client?.choose(port);
  }

  /** Shows the history of a game that has ended, until another game starts. */
  review(game: KeptGame): void {
    this.show(game);
  }

  setSampling(isOn: boolean): void {
    this.sampling.setOn(isOn);
  }

  /** Forgets the shown game's history, and goes on with the same game. */
  reset(): void {
    const definitions = this.definitions();
    this.shown.session = this.kept.newSession();
    for (const notice of definitions) this.session.apply(notice);
    this.emit('change');
  }

  /** What a recording that starts now has missed. */
  definitions(): Notice[] {
    const { zoneSites } = this.session;
    return ((this.game && this.client?.definitions) ?? []).map((notice) =>
      notice.type === 'zone' ? { ...notice, site: zoneSites.get(notice.name) ?? notice.site } : notice,
    );
  }

  setTargetFps(targetFps: number | undefined): void {
    this.kept.setTargetFps(targetFps);
    this.session.setTargetFps(targetFps);
    this.emit('change');
  }

  private onConnectionChange(): void {
    const port = this.client?.game?.port;
    const followed = this.kept.all.find(({ link }) => link && link.port === port);
    if (followed && (followed !== this.followed || this.shown.link)) this.show(followed);
    this.followed = followed;
    if (followed) this.ticker ??= setInterval(() => this.emit('change'), changeEveryMs);
    else {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
    this.announce('change');
  }

  private show(game: KeptGame): void {
    if (game === this.shown) return;
    if (this.shown.link) this.emit('message', { type: 'pause', reason: 'disconnected' });
    this.shown = game;
    this.batchHasFrames = false;
    this.sampling.onShown(game);
    this.announce('change');
    for (const notice of this.definitions()) {
      this.emit('message', notice);
      this.controls.onNotice(notice, game.session.declaredControls);
    }
  }

  /** A frame that a debugger held is a gap, and no hitch. */
  private withoutDebuggerStop(message: GameMessage): GameMessage {
    if (Array.isArray(message)) {
      const isHeld = this.debuggerStops.held(toMs(message[1], this.session.hello.unit));
      return isHeld ? { type: 'pause', reason: 'debugger' } : message;
    }
    if (message.type === 'pause' && message.reason === 'debugger') this.debuggerStops.toldByGame();
    return message;
  }

  private onMessage(game: KeptGame, message: GameMessage, line?: string): void {
    const isFrame = Array.isArray(message);
    if (!isFrame && message.type === 'hello') this.sampling.onHello(game);
    if (game !== this.shown) return void (isFrame && (game.lastFrameAtMs = performance.now()));
    this.emit('message', message, line);
    if (!this.batchHasFrames) this.announce('data');
    if (isFrame) this.batchHasFrames = true;
    else this.onNotice(message);
  }

  private onNotice(notice: Notice): void {
    if (notice.type === 'warning') this.log(notice.message);
    if (notice.type === 'dropped')
      this.log(`The game dropped ${notice.frames} frames, because a buffer was full.`);
    if (notice.type === 'error') this.log(`${notice.name ?? 'The game says'}: ${notice.message}`);
    this.controls.onNotice(notice, this.session.declaredControls);
    if (urgent.has(notice.type)) this.announce('change');
  }

  /** Emits an event once for each batch of lines, rather than for each line. */
  private announce(event: 'data' | 'change'): void {
    if (this.due.size === 0) queueMicrotask(() => this.emitDue());
    this.due.add(event);
  }

  private emitDue(): void {
    const events = [...this.due];
    if (this.batchHasFrames) this.shown.lastFrameAtMs = performance.now();
    this.batchHasFrames = false;
    this.due.clear();
    for (const event of events) this.emit(event);
  }
}
