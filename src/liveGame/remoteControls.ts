import { EventEmitter } from 'node:events';
import type { Command, Notice } from '../../protocol/messages';
import type { DeclaredControls } from '../frames/history/declaredControls';
import { Tuning, type TuningStore } from './tuning';

/** The viewer's side of a game's controls: what it asks for, what is refused, and what it sets again. */
export class RemoteControls extends EventEmitter<{ refusal: [name: string, message: string] }> {
  /** The game's latest complaint about each control. */
  readonly errors = new Map<string, string>();
  reappliesTuning = false;
  private readonly tuning: Tuning;

  constructor(
    store: TuningStore,
    private readonly deliver: (command: Command) => boolean,
  ) {
    super();
    this.tuning = new Tuning(store);
  }

  /** Returns false if there is no game to take the command. */
  send(command: Command): boolean {
    this.errors.delete(command.name);
    if (command.type === 'set') this.tuning.onSet(command.name, command.value);
    return this.deliver(command);
  }

  /** Takes a notice of the shown game, which `declared` has taken already. */
  onNotice(notice: Notice, declared: DeclaredControls): void {
    if (notice.type === 'hello') {
      this.errors.clear();
      this.tuning.beginRun(notice.name);
    }
    if (notice.type === 'controls') {
      for (const name of this.errors.keys()) if (!declared.named(name)) this.errors.delete(name);
      if (this.reappliesTuning) for (const command of this.tuning.restore(declared.all)) this.send(command);
    }
    if (notice.type !== 'value' && notice.type !== 'error') return;
    const control = declared.named(notice.name);
    if (!control) return;
    if (notice.type === 'value') return this.tuning.onValue(control);
    this.errors.set(control.name, notice.message);
    this.emit('refusal', control.name, notice.message);
  }
}
