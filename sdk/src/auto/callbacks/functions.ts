import { type CallbackFunction, maxCallbackFunctions } from '../../../../protocol/page';
import { takeStack } from '../stack';

/** The relay looks for this much of a function's text in the page's scripts. */
const sentTextLength = 400;

/** Shorter texts, such as `() => this.update()` or that of any bound function, may stand for several functions. */
const uniqueTextLength = 100;

/** Our own calls, and the few of the page's that are most likely to be in the function's script. */
const stackDepth = 9;

/** A stack takes some microseconds, and a page may make thousands of closures in a frame. */
const maxStacksPerSecond = 250;

/** A short text that has come from one place this many times in a row is checked only once in as many more. */
const trustedStreak = 32;

const { toString } = Function.prototype;
const byObject = new WeakMap<object, CallbackFunction>();
const byKey = new Map<string, CallbackFunction>();
const streaks = new WeakMap<CallbackFunction, number>();
let lastId = 0;
let stackBudget = { untilMs: 0, left: 0 };

/**
 * Describes a callback as the page registers it. Closures of one function get one description, so that a loop which
 * makes a new one for every frame is still one callback.
 */
export function identify(callback: object): CallbackFunction {
  let described = byObject.get(callback);
  if (!described) byObject.set(callback, (described = describe(callback)));
  return described;
}

function describe(callback: object): CallbackFunction {
  const isFunction = typeof callback === 'function';
  const name = isFunction ? nameOf(callback) : 'handleEvent';
  const text = isFunction ? toString.call(callback).slice(0, sentTextLength) : '';
  const textKey = `${name} ${text}`;
  const alike = byKey.get(textKey);
  if (alike && (text.length >= uniqueTextLength || isTrusted(alike) || !mayTakeStack())) return alike;

  const stack = takeStack(stackDepth);
  const described = byKey.get(textKey + stack) ?? { id: ++lastId, name, text, stack };
  streaks.set(described, described === alike ? (streaks.get(described) ?? 0) + 1 : 0);
  if (byKey.size >= 2 * maxCallbackFunctions) byKey.clear();
  byKey.set(textKey, described).set(textKey + stack, described);
  return described;
}

/** A loop that binds its function anew for every frame would otherwise pay for a stack in each. */
function isTrusted(described: CallbackFunction): boolean {
  const streak = streaks.get(described) ?? 0;
  if (streak < trustedStreak || streak % trustedStreak === 0) return false;
  streaks.set(described, streak + 1);
  return true;
}

/** Runs no getter of the page's. */
function nameOf(callback: object): string {
  try {
    const name: unknown = Object.getOwnPropertyDescriptor(callback, 'name')?.value;
    return typeof name === 'string' ? name.replace(/^(bound )+/, '') : '';
  } catch {
    // It is a revoked proxy.
    return '';
  }
}

function mayTakeStack(): boolean {
  const nowMs = performance.now();
  if (nowMs >= stackBudget.untilMs) stackBudget = { untilMs: nowMs + 1000, left: maxStacksPerSecond };
  return stackBudget.left-- > 0;
}
