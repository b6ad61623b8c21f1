import type { Cause } from '../frames/account/causes';
import { Histogram } from './histogram';
import { absentGameMs, maxGames, maxNamedCauses } from './limits';

export interface CauseCount {
  kind: Cause['kind'] | 'unknown';
  cause: string;
  hitches: number;
}

/** The totals of one game in one place, through its restarts. They only grow, so a lost request loses nothing. */
export class Tally {
  readonly sinceEpochMs = Date.now();
  readonly frames = new Histogram();
  droppedFrames = 0;
  /** When the game left. Absent while it runs. */
  leftAtMs?: number;
  /** One series is there from the start, so that a game with no hitch has a rate of 0 rather than none. */
  private readonly counts = new Map<string, CauseCount>([
    ['unknown\nunknown', { kind: 'unknown', cause: 'unknown', hitches: 0 }],
  ]);

  constructor(
    readonly game: string,
    readonly place: string,
  ) {}

  get causes(): CauseCount[] {
    return [...this.counts.values()];
  }

  addHitch(found: Cause | undefined): void {
    const kind = found?.kind ?? 'unknown';
    const name = found ? (found.subject ?? found.label) : 'unknown';
    const hasRoom = this.counts.has(`${kind}\n${name}`) || this.counts.size <= maxNamedCauses;
    const cause = hasRoom ? name : 'other';
    const count = this.counts.get(`${kind}\n${cause}`) ?? { kind, cause, hitches: 0 };
    this.counts.set(`${kind}\n${cause}`, count);
    count.hitches++;
  }
}

/** The games that are running, and those that have left but may return or have yet to be sent. */
export class Tallies {
  private readonly byKey = new Map<string, Tally>();
  private forgottenFrames = 0;

  constructor(private readonly onFull: () => void) {}

  get withFrames(): Tally[] {
    return [...this.byKey.values()].filter(({ frames }) => frames.count > 0);
  }

  /** The frames of every game so far, forgotten games included. */
  get frameCount(): number {
    return this.withFrames.reduce((sum, { frames }) => sum + frames.count, this.forgottenFrames);
  }

  open(game: string, place: string): Tally {
    const key = `${place}\n${game}`;
    const tally = this.byKey.get(key) ?? new Tally(game, place);
    tally.leftAtMs = undefined;
    this.byKey.set(key, tally);
    if (this.byKey.size > maxGames) this.makeRoom();
    return tally;
  }

  /** Forgets the games that had long been gone when a request, which has now been taken, was made. */
  onSent(madeAtMs: number): void {
    for (const [key, tally] of this.byKey) {
      if (madeAtMs - (tally.leftAtMs ?? Infinity) >= absentGameMs) this.forget(key, tally);
    }
  }

  private makeRoom(): void {
    const absent = [...this.byKey].find(([, tally]) => tally.leftAtMs !== undefined);
    if (!absent) return;
    this.forget(...absent);
    this.onFull();
  }

  private forget(key: string, tally: Tally): void {
    this.forgottenFrames += tally.frames.count;
    this.byKey.delete(key);
  }
}
