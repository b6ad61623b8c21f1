import { maxControls } from '../../protocol/limits';
import type { Command, Control, ControlValue } from '../../protocol/messages';
import { whyRefused } from '../../protocol/values';

export const maxRememberedGames = 32;

/** Lists rather than objects, so that a name such as `__proto__` is only a name. */
export type SavedTuning = [game: string, values: [name: string, value: ControlValue][]][];

export interface TuningStore {
  load(): SavedTuning;
  save(tuning: SavedTuning): void;
}

export function changedValues(controls: readonly Control[]): Record<string, ControlValue | undefined> {
  const changed = controls.filter((control) => control.value !== control.default);
  return Object.fromEntries(changed.map(({ name, value }) => [name, value]));
}

/** Remembers, for each game by name, the values that this viewer set and the game accepted. */
export class Tuning {
  private readonly games: Map<string, Map<string, ControlValue>>;
  private game = '';
  /** The values that this viewer has asked for, each until the game reports it. */
  private readonly asked = new Map<string, ControlValue>();
  private readonly seen = new Set<string>();

  constructor(private readonly store: TuningStore) {
    this.games = new Map(store.load().map(([game, values]) => [game, new Map(values)]));
  }

  beginRun(game: string): void {
    this.game = game;
    this.asked.clear();
    this.seen.clear();
  }

  onSet(name: string, value: ControlValue): void {
    if (this.asked.has(name) || this.asked.size < maxControls) this.asked.set(name, value);
  }

  onValue({ name, value, default: defaultValue }: Control): void {
    if (!this.asked.has(name) || value === undefined) return;
    if (this.asked.get(name) === value) this.asked.delete(name);
    const values = this.games.get(this.game) ?? new Map<string, ControlValue>();
    if (values.get(name) === (value === defaultValue ? undefined : value)) return;
    if (value === defaultValue) values.delete(name);
    else if (values.has(name) || values.size < maxControls) values.set(name, value);
    this.games.delete(this.game);
    this.games.set(this.game, values);
    if (this.games.size > maxRememberedGames) this.games.delete([...this.games.keys()][0]);
    this.store.save([...this.games].map(([game, values]) => [game, [...values]]));
  }

  /** The commands that give newly declared controls their remembered values. Each control is restored at most once in a run. */
  restore(controls: readonly Control[]): Command[] {
    return controls.flatMap((control): Command[] => {
      const { name } = control;
      const value = this.games.get(this.game)?.get(name);
      if (value === undefined || this.seen.has(name)) return [];
      this.seen.add(name);
      return control.value === control.default && !whyRefused(control, value)
        ? [{ type: 'set', name, value }]
        : [];
    });
  }
}
