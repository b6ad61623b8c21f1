import { maxZoneNames } from './limits';
import type { Command, Control, Hello, Notice } from './messages';
import { isControlValue, whyRefused } from './values';

export const maxKeptWarnings = 16;

/** What a game has declared since its hello. A late listener gets no history, but it needs all of this. */
export class Definitions {
  private controls?: Control[];
  private readonly zones = new Map<string, Notice>();
  private readonly warnings = new Map<string, Notice>();
  private readonly unavailable = new Map<string, Notice>();

  constructor(readonly hello: Hello) {}

  /** Tells whether the notice is news. A game may repeat a warning in every frame. */
  learn(notice: Notice): boolean {
    if (notice.type === 'controls') {
      this.controls = notice.controls.map((control) => ({ default: control.value, ...control }));
    } else if (notice.type === 'value') {
      const control = this.find(notice.name);
      if (control) control.value = notice.value;
    } else if (notice.type === 'zone' && this.zones.size < maxZoneNames) {
      this.zones.set(notice.name, notice);
    } else if (notice.type === 'unavailable') {
      this.unavailable.set(notice.what, notice);
    } else if (notice.type === 'warning') {
      if (this.warnings.has(notice.message) || this.warnings.size >= maxKeptWarnings) return false;
      this.warnings.set(notice.message, notice);
    }
    return true;
  }

  /** The hello first. */
  notices(): Notice[] {
    const notices = [
      this.hello,
      ...this.warnings.values(),
      ...this.unavailable.values(),
      ...this.zones.values(),
    ];
    return this.controls ? [...notices, { type: 'controls', controls: this.controls }] : notices;
  }

  /** The command, if the declared controls allow it; otherwise the reason that they do not. */
  check(type: Command['type'], name: string, value: unknown): Command | string {
    const control = this.find(name);
    if (!control) return 'The game has no such control.';
    if (type === 'run') return control.kind === 'action' ? { type, name } : 'It is not an action.';
    return (
      whyRefused(control, value) ?? (isControlValue(value) ? { type, name, value } : 'It needs a value.')
    );
  }

  private find(name: string): Control | undefined {
    return this.controls?.find((control) => control.name === name);
  }
}
