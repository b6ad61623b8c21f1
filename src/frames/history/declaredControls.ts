import { maxChoices, maxControls, maxTextLength } from '../../../protocol/limits';
import type { Control, ControlValue } from '../../../protocol/messages';
import { formatCount } from '../format';

/** The controls that a game has declared in this run, with the values that it last reported. */
export class DeclaredControls {
  all: Control[] = [];

  /** `warn` hears of whatever is at a limit, since the parser has cut it there. */
  constructor(private readonly warn: (message: string) => void) {}

  /** A control that is declared again keeps its default. */
  declare(controls: readonly Control[]): void {
    const defaultOf = ({ name, value }: Control) => this.named(name)?.default ?? value;
    this.all = controls.map((control) => ({ default: defaultOf(control), ...control }));
    if (controls.length >= maxControls) this.warn(`Only the first ${maxControls} controls are shown.`);
    for (const { name, value, choices = [] } of controls) {
      if (choices.length >= maxChoices)
        this.warn(`Only the first ${maxChoices} choices of ${name} are shown.`);
      this.checkLength(name, value);
    }
  }

  named(name: string | undefined): Control | undefined {
    return this.all.find((control) => control.name === name);
  }

  /** False if the control had that value already. */
  set(name: string, value: ControlValue): boolean {
    const control = this.named(name);
    const isChange = control?.value !== value;
    if (control) control.value = value;
    this.checkLength(name, value);
    return isChange;
  }

  private checkLength(name: string, value: ControlValue | undefined): void {
    if (typeof value !== 'string' || value.length < maxTextLength) return;
    this.warn(`Only the first ${formatCount(maxTextLength)} characters of ${name} are shown.`);
  }
}
