import type { Control, ControlValue } from '../../../sdk/src/protocol/messages';

/** The controls that a game has declared in this run, with the values that it last reported. */
export class DeclaredControls {
  all: Control[] = [];

  /** A control that is declared again keeps its default. */
  declare(controls: readonly Control[]): void {
    const defaultOf = ({ name, value }: Control) => this.named(name)?.default ?? value;
    this.all = controls.map((control) => ({ default: defaultOf(control), ...control }));
  }

  named(name: string | undefined): Control | undefined {
    return this.all.find((control) => control.name === name);
  }

  /** False if the control had that value already. */
  set(name: string, value: ControlValue): boolean {
    const control = this.named(name);
    const isChange = control?.value !== value;
    if (control) control.value = value;
    return isChange;
  }
}
