import type { LocalEvidence, HookCode } from '../../../protocol/page';
import { currentGame, type Instance } from '../browser/instance';

/** Hands in what has been measured. A new listener knows nothing of what was handed in before. */
export type HandIn = (send: (evidence: LocalEvidence) => void, isNewListener: boolean) => void;

/** The hooks' tie to the page's game, whose sends carry their evidence. */
export class GameLink {
  /** Each is called ahead of every send. */
  readonly sources: HandIn[] = [];
  /** Since when a viewer has watched the current game without a break. Absent while none does. */
  watchedSinceMs?: number;
  #game?: Instance;

  constructor(private readonly code: HookCode) {}

  get isWatched(): boolean {
    return !!this.#game?.isWatched;
  }

  /** A page may start its own game at any time, which replaces the last. */
  follow(): void {
    const game = currentGame();
    if (game && game !== this.#game) this.#join(game);
    this.watchedSinceMs = this.isWatched ? (this.watchedSinceMs ?? performance.now()) : undefined;
  }

  #join(game: Instance): void {
    this.#game = game;
    this.watchedSinceMs = undefined;
    let isIntroduced = false;
    game.onSend = (send, isNewListener) => {
      const isNew = isNewListener || !isIntroduced;
      isIntroduced = true;
      if (isNew) send(this.code);
      for (const handIn of this.sources) handIn(send, isNew);
    };
  }
}
