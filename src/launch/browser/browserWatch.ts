import { EventEmitter, once } from 'node:events';
import type { CDPSession } from 'puppeteer-core';
import type { ViewerMessage } from '../../../protocol/messages';
import type { SourceListener } from '../source';
import { within } from '../deadline';
import { GameEvidence } from './gameEvidence';
import type { PageGame } from './pageGame';
import { PageGames, type PageGamesHost } from './pageGames';
import { BrowserTarget, type TargetListener } from './target';
import { Tracer } from './tracer';

const tickMs = 1000;

/** With no game for this many ticks, the profilers stop, since a profile that nobody reads only grows. */
const ticksWithoutGame = 60;

/** A page sends its frames several times a second, unless it is frozen. */
const lastFramesMs = 300;
const silenceMs = 3000;
const lastEvidenceMs = 15_000;

export interface WatchOptions extends Pick<PageGamesHost, 'root' | 'localUrl' | 'game'> {
  sampling: boolean;
  /** Whether the browser's processes are this machine's. */
  isLocal: boolean;
  onCrash(): void;
}

/** Watches the tabs that it is given, and passes on the stream of the game in them, with the browser's evidence. */
export class BrowserWatch {
  readonly games: PageGames;
  /** The session of the tab that the game is in, or was in last. */
  lastGameTab?: CDPSession;
  private readonly tabs = new Set<BrowserTarget>();
  private readonly events = new EventEmitter();
  private readonly timer = setInterval(() => this.tick(), tickMs);
  private evidence?: GameEvidence;
  /** Ticks since the game last changed. */
  private ticks = 0;
  private wantsAllocations = false;
  private readonly tracer = new Tracer({
    onBurst: (events) => void this.evidence?.addTrace(events),
    warn: (message) => this.warn(message),
  });
  private isStopping = false;
  private readonly warned = new Set<string>();

  private readonly targetListener: TargetListener = {
    onText: (target, contextId, text) => {
      this.games.read(target, contextId, text);
      if (target === this.evidence?.game.target) this.events.emit('text');
    },
    onContextGone: (target, contextId) => this.games.forget(target, contextId),
    onCrash: (target) => {
      const game = this.evidence?.game.target;
      if (game ? target === game || target === game.tab : this.tabs.size === 1 && this.tabs.has(target))
        this.options.onCrash();
      this.games.forget(target);
    },
  };

  constructor(
    private readonly options: WatchOptions,
    private readonly listener: SourceListener,
  ) {
    this.games = new PageGames({
      ...options,
      onChoice: (game) => this.onChoice(game),
      onMessage: (message) => {
        if (Array.isArray(message)) this.tracer.countFrame();
        this.evidence?.feed.pass(message);
      },
      warn: (message) => listener.log(message, true),
    });
  }

  /** Resolves when a game is next chosen. */
  async nextGame(): Promise<void> {
    await once(this.events, 'game');
  }

  /** With `isForGame`, the tab is sampled and traced from now on, so that starting to do so stalls no game. */
  async addTab(session: CDPSession, isForGame: boolean): Promise<void> {
    const tab = new BrowserTarget(session, this.targetListener);
    this.tabs.add(tab);
    tab.samplesNewTargets = isForGame && this.options.sampling;
    await tab.watch();
    if (tab.samplesNewTargets) await this.tracer.nextBurst(session);
  }

  removeTab(session: CDPSession): void {
    for (const tab of [...this.tabs].filter((it) => it.session === session)) {
      for (const target of tab.withDescendants()) this.games.forget(target);
      this.tabs.delete(tab);
    }
  }

  send(message: ViewerMessage): boolean {
    if (message.type === 'set' || message.type === 'run') this.evidence?.game.tell(message);
    else if (message.type === 'sample' && !this.isStopping) {
      this.wantsAllocations = message.on && !!message.allocations;
      void this.evidence?.allocations.update(this.wantsAllocations);
    }
    return !!this.evidence;
  }

  /** Takes the last frames and their evidence, as far as the page still answers. */
  async finish(): Promise<void> {
    const { evidence } = this;
    this.isStopping = true;
    clearInterval(this.timer);
    if (!evidence) return;
    await within(lastFramesMs, once(this.events, 'text'));
    evidence.feed.endFrames();
    if (!this.options.sampling) return;
    const last = [
      evidence.readSamples(),
      evidence.allocations.update(false),
      this.tracer.nextBurst(undefined),
    ];
    await within(lastEvidenceMs, Promise.race([Promise.all(last), this.silence()]));
  }

  /** Passes on what is held. Nothing is passed on after this. */
  close(): void {
    this.isStopping = true;
    clearInterval(this.timer);
    this.games.close();
  }

  /** For a browser that goes on running. */
  async unhook(): Promise<void> {
    const targets = [...this.tabs].flatMap((tab) => tab.withDescendants());
    await within(silenceMs, Promise.all(targets.map((target) => target.unhook())));
  }

  /** Resolves once the game has said nothing for a while, because it is frozen or gone. */
  private async silence(): Promise<void> {
    while (this.evidence && (await within(silenceMs, once(this.events, 'text'))));
  }

  private onChoice(game: PageGame | undefined): void {
    this.evidence?.close();
    this.evidence = undefined;
    this.ticks = 0;
    if (!game || this.isStopping) return void this.events.emit('text');
    const { sampling, isLocal } = this.options;
    this.evidence = new GameEvidence(game, isLocal, (message) => this.listener.onMessage(message));
    for (const notice of game.definitions?.notices() ?? []) this.listener.onMessage(notice);
    this.lastGameTab = game.target.tab.session;
    this.events.emit('game');
    if (!sampling) return;
    const { tab } = game.target;
    this.stopSampling((other) => other !== tab);
    this.evidence.startSampling();
    if (this.tracer.tab !== tab.session) void this.tracer.nextBurst(tab.session);
  }

  private tick(): void {
    const { evidence } = this;
    void this.games.review();
    this.ticks++;
    if (!this.options.sampling) return;
    if (evidence) {
      void evidence.readSamples();
      void evidence.allocations.update(this.wantsAllocations);
      // The first burst is short, since it tells which process the game is in.
      if (this.ticks === 1 || this.tracer.isDue) void this.tracer.nextBurst(evidence.game.target.tab.session);
    } else if (this.ticks === ticksWithoutGame) {
      this.stopSampling(() => true);
      void this.tracer.nextBurst(undefined);
    }
  }

  private stopSampling(isUnwanted: (tab: BrowserTarget) => boolean): void {
    for (const tab of [...this.tabs].filter(isUnwanted)) {
      tab.samplesNewTargets = false;
      for (const { cpu } of tab.withDescendants()) cpu.stop();
    }
  }

  private warn(message: string): void {
    if (this.isStopping || !this.evidence || this.warned.has(message)) return;
    this.warned.add(message);
    this.listener.onMessage({ type: 'warning', message });
  }
}
