import type { Control as Handle, ControlOptions, Stats } from '../../types/index';
import { maxControls } from '../../../protocol/limits';
import type { Command, Control, ControlValue } from '../../../protocol/messages';
import { colorPattern } from '../../../protocol/values';
import { idleControl, isBinding } from './disabled';
import { toName } from './track';
import type { TrackTimer } from './trackTimer';

export interface Controls {
  calls: Pick<Stats, 'control' | 'action'>;
  /** Carries out a command that the server has already checked against the declared controls. */
  obey(command: Command): void;
  /** Tells viewers what the game itself has changed; with `all`, the whole set. */
  report(all?: boolean): void;
}

interface Entry {
  /** The value as viewers last heard it. */
  control: Control;
  handle: Handle<unknown>;
  handlers: ((value: unknown) => unknown)[];
}

const kinds: Record<string, Control['kind'] | undefined> = {
  number: 'number',
  boolean: 'boolean',
  string: 'text',
};

export function createControls(timer: TrackTimer): Controls {
  const { writer } = timer;
  const entries = new Map<string, Entry>();
  let setChanged = false;

  /** Runs the game's code, whose failure goes to the viewers and no further. */
  const guard = (name: string, run: () => unknown) => {
    const fail = (error: unknown) => {
      const message = String(
        (error as Error | undefined)?.message ?? (isBinding(error) ? 'It threw.' : error),
      );
      writer.send({ type: 'error', name, message }, name);
    };
    try {
      (run() as Promise<unknown> | undefined)?.catch?.(fail);
    } catch (error) {
      fail(error);
    }
  };

  const reportValue = ({ control, handle }: Entry, evenIfSame?: boolean) =>
    guard(control.name, () => {
      const { name } = control;
      const value = handle.value as ControlValue;
      const changed = !Object.is(value, control.value);
      control.value = value;
      if (changed || evenIfSame)
        writer.send({ type: 'value', name, value, when: changed ? timer.streamNs() : undefined }, name);
    });

  const declare = (control: Control, handle: Handle<unknown>) => {
    const name = (control.name = toName(control.name));
    const entry: Entry = { control, handle, handlers: [] };
    if (!control.kind) writer.warn(`The control ${name} needs a number, a boolean or a string.`);
    else if (entries.size >= maxControls && !entries.has(name)) writer.warn('Too many controls.');
    else setChanged = !!entries.set(name, entry);
    handle.onChange = (handler) => {
      entry.handlers.push(handler);
      return handle;
    };
    handle.remove = () => {
      if (entries.get(name) === entry) setChanged = entries.delete(name);
    };
    return handle;
  };

  const control = (
    name: string,
    valueOrTarget: unknown,
    keyOrOptions?: unknown,
    bindingOptions?: unknown,
  ) => {
    const handle = idleControl(valueOrTarget, keyOrOptions);
    const value = handle.value as ControlValue;
    const options = (isBinding(valueOrTarget) ? bindingOptions : keyOrOptions) as
      ControlOptions<ControlValue> | undefined;
    const inferred = kinds[typeof value];
    const kind =
      inferred && (options?.choices ? 'choice' : colorPattern.test(String(value)) ? 'color' : inferred);
    return declare({ ...options, name, kind, value, default: value } as Control, handle);
  };

  return {
    calls: {
      control: control as Stats['control'],
      action: (name, run) =>
        declare({ name, kind: 'action' }, idleControl(undefined, undefined)).onChange(() => run()),
    },

    obey(command) {
      const { name } = command;
      const entry = entries.get(name);
      const value = command.type === 'set' ? command.value : undefined;
      // The control may have been declared again, as another kind, since the server checked.
      if (!entry || (entry.control.kind !== 'choice' && typeof value !== typeof entry.control.default))
        return;
      if (value === undefined) writer.send({ type: 'mark', when: timer.streamNs(), label: name });
      guard(name, () => {
        entry.handle.value = value;
        for (const handler of entry.handlers) guard(name, () => handler(entry.handle.value));
      });
      if (value !== undefined) reportValue(entry, true);
    },

    report(all) {
      if (setChanged || all)
        writer.send({ type: 'controls', controls: [...entries.values()].map((entry) => entry.control) });
      setChanged = false;
      for (const entry of entries.values()) reportValue(entry);
    },
  };
}
