import type { Hello } from '../../protocol/messages';
import type { Warnings } from '../frames/history/warnings';
import { Session } from '../frames/session/session';
import type { PeerLink } from '../statsClient';

export const maxEndedGames = 3;

/** One game's history, through all its restarts. */
export interface KeptGame {
  session: Session;
  /** A session has only the warnings of its newest run. These are those of each run before it. */
  earlierWarnings: WeakMap<Hello, Warnings>;
  /** Absent while the game is not running. */
  link?: PeerLink;
  /** By `performance.now()`. */
  lastFrameAtMs: number;
}

/** The history of each game that is running, and of the last few that have ended. */
export class KeptGames {
  /** The game that started last comes first. */
  private games: KeptGame[] = [];
  private targetFps?: number;

  get all(): readonly KeptGame[] {
    return this.games;
  }

  /** A history that is not among `all`, since no game has it yet. */
  blank(): KeptGame {
    return { session: this.newSession(), earlierWarnings: new WeakMap(), lastFrameAtMs: -Infinity };
  }

  newSession(): Session {
    return new Session({ targetFps: this.targetFps });
  }

  /** The history for a game that has said `hello`: that of an ended game with its name and folder, or a new one. */
  claim(hello: Hello, link: PeerLink): KeptGame {
    const ended = this.games.filter((game) => !game.link);
    const alike = ended.filter(
      ({ session }) => session.hello.name === hello.name && session.hello.root === hello.root,
    );
    const game =
      alike.find(({ session }) => hello.startedAt && session.hello.startedAt === hello.startedAt) ??
      alike.at(0) ??
      this.blank();
    const worthKeeping = ended
      .filter((other) => other !== game && other.session.timeline.length > 0)
      .slice(0, maxEndedGames);
    this.games = [game, ...this.games.filter((other) => other.link || worthKeeping.includes(other))];
    game.link = link;
    return game;
  }

  setTargetFps(targetFps: number | undefined): void {
    this.targetFps = targetFps;
    for (const { session } of this.games) session.setTargetFps(targetFps);
  }
}
