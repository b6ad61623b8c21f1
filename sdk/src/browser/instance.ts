/** A page has one game, which it keeps under this global. */
export const instanceKey = '__frameStats';

export interface Instance {
  close(): Promise<void>;
  /** Begins a new run, for code that has been replaced while the game went on. */
  restart(): void;
}
