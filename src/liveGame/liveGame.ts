import { EventEmitter } from 'node:events';
import { isLoopback, loopback } from '../../protocol/hosts';
import { profileForm, type GameMessage, type Notice } from '../../protocol/messages';
import { Session } from '../frames/session/session';
import { Warnings } from '../frames/history/warnings';
import { toMs } from '../frames/units';
import { type ClientOptions, type Game, StatsClient } from '../statsClient';
import type { MapperFactory } from '../symbols/mapper';
import { MappingStage } from '../symbols/mappingStage';
import { DebuggerStops } from './debuggerStops';
import { limitedLog } from './limitedLog';
import { RemoteControls } from './remoteControls';
import { gameStatus, searchStatus, type Status } from './status';
import type { TuningStore } from './tuning';

/** Figures that change faster than this cannot be read. */
const changeEveryMs = 500;

/** These are worth showing at once. */
const urgent = new Set<Notice['type']>(['controls', 'value', 'error', 'freeze']);

interface Events {
  /** The session has grown. */
  data: [];
  /** The connection, the controls or the session itself have changed, or it is time for new figures. */
  change: [];
  /** Everything that the session is given, for a recording. */
  message: [message: GameMessage, line?: string];
  log: [message: string];
}

/** The game that the editor follows, and its history. It needs no editor itself. */
export class LiveGame extends EventEmitter<Events> {
  session = new Session();
  readonly debuggerStops = new DebuggerStops();
  readonly controls: RemoteControls;
  private client?: StatsClient;
  private ticker?: NodeJS.Timeout;
  private targetFps?: number;
  private sampling = false;
  private lastFrameAtMs = -Infinity;
  private readonly log = limitedLog((message) => this.emit('log', message));
  private readonly due = new Set<'data' | 'change'>();
  private batchHasFrames = false;

  constructor(
    store: TuningStore,
    private readonly newMapper?: MapperFactory,
  ) {
    super();
    this.controls = new RemoteControls(store, (command) => this.client?.send(command) ?? false);
  }

  get isLooking(): boolean {
    return !!this.client;
  }

  get game(): Game | undefined {
    return this.client?.game;
  }

  get games(): Game[] {
    return this.client?.games ?? [];
  }

  get status(): Status {
    const { client } = this;
    if (!client) return { state: 'stopped' };
    if (!client.game) return searchStatus(client.host, client.ports, client.problems.values());
    return gameStatus(this.session, performance.now() - this.lastFrameAtMs, this.debuggerStops.isStopped);
  }

  /** While `isTrusted` holds, tools may be run to name a native game's functions. */
  connect(options: ClientOptions, isTrusted = () => false): void {
    this.disconnect();
    const onMapped = (message: GameMessage, line?: string) => {
      // A notice that waited for its source maps may come after its game has gone.
      if (client === this.client && (!isFreeze(message) || this.game)) this.apply(message, line);
    };
    const stage = new MappingStage(isLoopback(options.host || loopback), onMapped, isTrusted, this.newMapper);
    const client = new StatsClient(options, {
      onMessage: (message, line) => {
        if (isDebuggerStop(message)) this.debuggerStops.toldByGame();
        stage.push(message, line);
      },
      onSkip: (reason, line) => {
        this.session.warnings.skipped(reason);
        this.log(`Skipped a line, because ${reason}: ${line.slice(0, 200)}`);
        this.announce('data');
      },
      onDisconnect: () => this.onDisconnect(),
      onChange: () => this.onConnectionChange(),
      log: this.log,
    });
    this.client = client;
    this.emit('change');
  }

  disconnect(): void {
    if (this.game) this.onDisconnect();
    this.client?.close();
    this.client = undefined;
    this.onConnectionChange();
  }

  choose(port: number): void {
    this.client?.choose(port);
  }

  /** Forgets the history, and goes on with the same game. */
  reset(): void {
    const definitions = this.definitions();
    this.session = new Session({ targetFps: this.targetFps });
    for (const notice of definitions) this.session.apply(notice);
    this.emit('change');
  }

  /** What a recording that starts now has missed. */
  definitions(): Notice[] {
    const { zoneSites } = this.session;
    return (this.client?.definitions ?? []).map((notice) =>
      notice.type === 'zone' ? { ...notice, site: zoneSites.get(notice.name) ?? notice.site } : notice,
    );
  }

  setTargetFps(targetFps: number | undefined): void {
    this.targetFps = targetFps;
    this.session.setTargetFps(targetFps);
    this.emit('change');
  }

  setSampling(on: boolean): void {
    if (on === this.sampling) return;
    this.sampling = on;
    this.askForSamples();
  }

  private askForSamples(): void {
    if (this.game?.hello.sampling !== false)
      this.client?.send({ type: 'sample', on: this.sampling, form: profileForm });
  }

  /** With no game, nothing ticks. */
  private onConnectionChange(): void {
    if (this.game) this.ticker ??= setInterval(() => this.emit('change'), changeEveryMs);
    else {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
    this.announce('change');
  }

  private onDisconnect(): void {
    this.emit('message', { type: 'pause', reason: 'disconnected' });
    this.session.interrupt('disconnected');
    this.batchHasFrames = false;
    this.lastFrameAtMs = -Infinity;
  }

  private apply(message: GameMessage, line?: string): void {
    const { session } = this;
    const helloBefore = session.hello;
    if (Array.isArray(message) && this.debuggerStops.held(toMs(message[1], session.hello.unit))) {
      return this.apply({ type: 'pause', reason: 'debugger' });
    }
    session.apply(message);
    this.emit('message', message, line);
    if (!this.batchHasFrames) this.announce('data');
    if (Array.isArray(message)) return void (this.batchHasFrames = true);
    if (session.hello !== helloBefore) this.onNewRun();
    this.onNotice(message);
    if (urgent.has(message.type)) this.announce('change');
  }

  private onNewRun(): void {
    this.session.warnings = new Warnings();
    this.controls.beginRun(this.session.hello.name);
    this.lastFrameAtMs = -Infinity;
  }

  private onNotice(notice: Notice): void {
    if (notice.type === 'hello' && this.sampling) this.askForSamples();
    if (notice.type === 'warning') this.log(notice.message);
    if (notice.type === 'dropped')
      this.log(`The game dropped ${notice.frames} frames, because a buffer was full.`);
    if (notice.type === 'error') this.log(`${notice.name ?? 'The game says'}: ${notice.message}`);
    this.controls.onNotice(notice, this.session.declaredControls);
  }

  /** Once for each batch of lines, rather than for each line. */
  private announce(event: 'data' | 'change'): void {
    if (this.due.size === 0) queueMicrotask(() => this.emitDue());
    this.due.add(event);
  }

  private emitDue(): void {
    const events = [...this.due];
    if (this.batchHasFrames) this.lastFrameAtMs = performance.now();
    this.batchHasFrames = false;
    this.due.clear();
    for (const event of events) this.emit(event);
  }
}

function isFreeze(message: GameMessage): boolean {
  return !Array.isArray(message) && message.type === 'freeze';
}

function isDebuggerStop(message: GameMessage): boolean {
  return !Array.isArray(message) && message.type === 'pause' && message.reason === 'debugger';
}
