import type { GameMessage } from '../../../protocol/messages';
import { within } from '../deadline';
import { PageGame, type PageGameHost } from './pageGame';
import type { BrowserTarget } from './target';

/** Documents that have frames at one time. Later ones are not read. */
export const maxPageGames = 32;

/** A document that has sent no frame for this long is not drawing. */
const restingMs = 2000;

export interface PageGamesHost extends Pick<PageGameHost, 'root' | 'localUrl'> {
  /** The title of the document to follow, if the user has named one. */
  game?: string;
  /** Another document is now the game, or the game has begun another run, or there is none. */
  onChoice(game: PageGame | undefined): void;
  /** The stream of the document that is the game. */
  onMessage(message: GameMessage): void;
  warn(message: string): void;
}

/**
 * Reads every document that has frames, and chooses which is the game. A portal's page may animate around the game's
 * iframe, and a browser may have other tabs, so the game is the document that draws with the largest canvas.
 */
export class PageGames {
  /** The titles of the documents that `game` has ruled out. */
  readonly passedOver = new Set<string>();
  private games: PageGame[] = [];
  private chosen?: PageGame;
  private isOverLimit = false;

  private readonly gameHost: PageGameHost;

  constructor(private readonly host: PageGamesHost) {
    this.gameHost = {
      root: host.root,
      localUrl: host.localUrl,
      onHello: (game) => this.onHello(game),
      onMessage: (game, message) => game === this.chosen && host.onMessage(message),
    };
  }

  read(target: BrowserTarget, contextId: number, text: string): void {
    let game = this.games.find((it) => it.target === target && it.contextId === contextId);
    if (!game && this.games.length < maxPageGames)
      this.games.push((game = new PageGame(target, contextId, this.gameHost)));
    if (game) return game.reader.read(text);
    if (!this.isOverLimit)
      this.host.warn(`More than ${maxPageGames} documents draw, and the rest are not read.`);
    this.isOverLimit = true;
  }

  /** Forgets one document of a target, or all of them. */
  forget(target: BrowserTarget, contextId?: number): void {
    const gone = this.games.filter(
      (it) => it.target === target && (contextId ?? it.contextId) === it.contextId,
    );
    this.games = this.games.filter((game) => !gone.includes(game));
    for (const { reader } of gone) reader.close();
    if (this.chosen && gone.includes(this.chosen)) this.choose(undefined);
  }

  /** Looks again at which document is the game. */
  async review(): Promise<void> {
    const rivals = () =>
      this.games.filter((game) => game !== this.chosen && this.mayBeGame(game) && isDrawing(game));
    if (rivals().length === 0) return;
    await within(restingMs, Promise.all(this.games.map((game) => game.measureCanvas())));
    const best = rivals()
      .sort((a, b) => b.canvasArea - a.canvasArea)
      .at(0);
    const { chosen } = this;
    // A game that is paused or frozen gives way only to a canvas as large as its own.
    const lead = best && chosen ? best.canvasArea - chosen.canvasArea : 1;
    if (best && (lead > 0 || (chosen && !isDrawing(chosen) && (lead === 0 || chosen.drewAtMs < 0))))
      this.choose(best);
  }

  close(): void {
    for (const { reader } of this.games.splice(0)) reader.close();
    this.choose(undefined);
  }

  private onHello(game: PageGame): void {
    if (!this.mayBeGame(game)) this.passedOver.add(game.definitions?.hello.name ?? '');
    else if (!this.chosen || this.chosen === game) this.choose(game);
  }

  private mayBeGame({ definitions }: PageGame): boolean {
    return !!definitions && (this.host.game ?? definitions.hello.name) === definitions.hello.name;
  }

  private choose(game: PageGame | undefined): void {
    this.chosen?.reader.setAudience({ isWatched: true, wantsSamples: false });
    this.chosen = game;
    this.host.onChoice(game);
  }
}

function isDrawing({ drewAtMs }: PageGame): boolean {
  return performance.now() - drewAtMs < restingMs;
}
