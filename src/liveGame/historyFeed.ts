import type { GameMessage, Hello } from '../../protocol/messages';
import { Warnings } from '../frames/history/warnings';
import type { PeerLink, GameListener } from '../statsClient';
import type { MappingStage } from '../symbols/mappingStage';
import type { KeptGame, KeptGames } from './keptGames';

export interface FeedListener {
  newMappingStage(onMapped: (message: GameMessage, line?: string) => void): MappingStage;
  /** Gives the message that the history should take in place of this one, which is most often the same. */
  vet(game: KeptGame, message: GameMessage): GameMessage;
  /** The game's history has taken a message. */
  onMessage(game: KeptGame, message: GameMessage, line?: string): void;
  onSkip(game: KeptGame, reason: string, line: string): void;
}

/** Takes the stream of one connection, with its places mapped to the source, into the history of its game. */
export class HistoryFeed implements GameListener {
  /** Set by the hello with which every stream begins. */
  private game?: KeptGame;
  private readonly stage: MappingStage;

  constructor(
    private readonly link: PeerLink,
    private readonly kept: KeptGames,
    private readonly listener: FeedListener,
  ) {
    this.stage = listener.newMappingStage((message, line) => this.take(message, line));
  }

  onMessage(message: GameMessage, line?: string): void {
    this.stage.push(message, line);
  }

  onSkip(reason: string, line: string): void {
    if (!this.game) return;
    this.game.session.warnings.skipped(reason);
    this.listener.onSkip(this.game, reason, line);
  }

  onDisconnect(): void {
    if (!this.game) return;
    this.take({ type: 'pause', reason: 'disconnected' });
    this.game.link = undefined;
  }

  private take(given: GameMessage, line?: string): void {
    if (!Array.isArray(given) && given.type === 'hello') return this.greet(given);
    const { game, listener } = this;
    // A notice that waited for its source maps may come after its game has gone, or has started again.
    if (!game || (game.link !== this.link && (game.link || isFreeze(given)))) return;
    const message = listener.vet(game, given);
    game.session.apply(message);
    listener.onMessage(game, message, message === given ? line : undefined);
  }

  /** A relay passes on one page after another, so a later hello may be that of another game. */
  private greet(hello: Hello): void {
    const left = this.game;
    if (left) left.link = undefined;
    const game = (this.game = this.kept.claim(hello, this.link));
    if (left !== game) left?.session.interrupt('disconnected');
    const { session } = game;
    const helloBefore = session.hello;
    session.apply(hello);
    if (session.hello !== helloBefore) {
      game.earlierWarnings.set(helloBefore, session.warnings);
      session.warnings = new Warnings();
    }
    game.lastFrameAtMs = -Infinity;
    this.listener.onMessage(game, hello);
  }
}

function isFreeze(message: GameMessage): boolean {
  return !Array.isArray(message) && message.type === 'freeze';
}
