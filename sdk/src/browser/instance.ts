import type { TrackTimer } from '../core/trackTimer';
import type { LocalEvidence } from '../../../protocol/page';

/** A page has one game, which it keeps under this global. */
export const instanceKey = '__frameStats';

/** Null says that the page is going to start a game of its own. */
export type GameScope = typeof globalThis & { [instanceKey]?: Instance | null };

/** What the Vite plugin and the page's hooks, which are bundled apart from the game's SDK, can ask of it. */
export interface Instance {
  readonly timer: TrackTimer;
  /** Whether the hooks are to record its frames. */
  readonly autoFrames?: boolean;
  /** True until the relay says otherwise, so that a game's first frames are explained too. */
  isWatched: boolean;
  /** Called ahead of each send. */
  onSend?(send: (evidence: LocalEvidence) => void, isNewListener?: boolean): void;
  /** Ahead of each callback that may turn out to begin a frame. */
  beginTurn?(): void;
  /** Begins a frame now, or at the start of the turn that has just drawn. */
  frame(startMs?: number): void;
  close(): Promise<void>;
  /** Looks again for the way to the relay, after a binding has been added or removed. */
  connect(): void;
  /** Begins a new run, for code that has been replaced while the game went on. */
  restart(): void;
}

export function currentGame(): Instance | undefined {
  return (globalThis as GameScope)[instanceKey] ?? undefined;
}

const untimedKey = Symbol.for('frame-stats.untimed');

/** Marks a callback as ours, so that the hooks do not take it for the game's. */
export function untimed<Callback extends object>(callback: Callback): Callback {
  return Object.assign(callback, { [untimedKey]: true });
}

export function isUntimed(callback: object): boolean {
  return untimedKey in callback;
}
