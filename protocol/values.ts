import { maxTextLength } from './limits';
import type { Control, ControlValue } from './messages';

export const colorPattern = /^#[\da-f]{6}$/i;

export function isControlValue(value: unknown): value is ControlValue {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Why `control` cannot take `value`, or undefined if it can. */
export function whyRefused(control: Control, value: unknown): string | undefined {
  switch (control.kind) {
    case 'action':
      return 'It is an action and has no value.';
    case 'boolean':
      return typeof value === 'boolean' ? undefined : 'It takes true or false.';
    case 'color':
      return typeof value === 'string' && colorPattern.test(value)
        ? undefined
        : 'It takes a colour such as #ff8800.';
    case 'text':
      return typeof value === 'string' && value.length <= maxTextLength
        ? undefined
        : `It takes text of up to ${maxTextLength} characters.`;
    case 'choice':
      return control.choices?.some((choice) => choice === value)
        ? undefined
        : `It takes one of: ${control.choices?.join(', ')}.`;
    case 'number':
      if (typeof value !== 'number' || !Number.isFinite(value)) return 'It takes a finite number.';
      if (value < (control.min ?? -Infinity)) return `It takes a number of at least ${control.min}.`;
      if (value > (control.max ?? Infinity)) return `It takes a number of at most ${control.max}.`;
      return undefined;
  }
}
