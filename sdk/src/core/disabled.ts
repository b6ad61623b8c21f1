import type { Control, Stats, Track } from '../../types/index';

export type Holder = Record<string, unknown>;

function nothing(): void {}

const idleZone = { begin: nothing, end: nothing, measure: <Result>(fn: () => Result) => fn() };
const idleCounter = { set: nothing, add: nothing };

export const idleTrack: Track = {
  frame: nothing,
  begin: nothing,
  end: nothing,
  record: nothing,
  pause: nothing,
  mark: nothing,
  zone: () => idleZone,
  counter: () => idleCounter,
};

export function isBinding(valueOrTarget: unknown): valueOrTarget is Holder {
  return Object(valueOrTarget) === valueOrTarget;
}

/** A control that no viewer can change. An unbound one's `value` is a plain property, for speed. */
export function idleControl(valueOrTarget: unknown, key: unknown): Control<unknown> {
  const control: Control<unknown> = { value: valueOrTarget, onChange: () => control, remove: nothing };
  if (!isBinding(valueOrTarget)) return control;
  return Object.defineProperty(control, 'value', {
    get: () => valueOrTarget[key as string],
    set: (value) => (valueOrTarget[key as string] = value),
  });
}

export function disabledStats(): Stats {
  return {
    ...idleTrack,
    thread: (name) => ({ name }),
    control: ((_name: string, value: unknown, key: unknown) => idleControl(value, key)) as Stats['control'],
    action: () => ({ remove: nothing }),
    ready: Promise.resolve({ error: Error('Frame Stats is disabled.') }),
    close: async () => {},
  };
}
