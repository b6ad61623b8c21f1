import type { CallbackFunction, Caller } from '../../../../protocol/page';
import { isUntimed } from '../../browser/instance';
import { type Method, wrap } from '../wrap';
import { identify } from './functions';

/** Hears of each callback just before it runs. Nothing follows the call, so an error leaves it as it would have. */
export type OnTask = (caller: Caller, callback: CallbackFunction) => void;

/** The interfaces, besides the window, whose `on…` properties games use. */
const handlerOwners = [
  'Document',
  'HTMLElement',
  'HTMLBodyElement',
  'Worker',
  'MessagePort',
  'BroadcastChannel',
  'WebSocket',
  'RTCDataChannel',
  'EventSource',
  'XMLHttpRequest',
  'XMLHttpRequestEventTarget',
  'FileReader',
];

/** Wraps the callbacks of timers, messages and events. The page never gets a wrapper back. */
export function watchTasks(onTask: OnTask, isFirstScript: boolean): void {
  const interfaces = globalThis as unknown as Record<string, { prototype: object } | undefined>;
  wrapSchedulers(globalThis, ['setTimeout', 'setInterval'], 'timer', onTask);
  wrapSchedulers(interfaces.Scheduler?.prototype, ['postTask'], 'timer', onTask);
  wrapSchedulers(globalThis, ['requestIdleCallback'], 'idle', onTask);
  const listeners = new ListenerWrappers(onTask);
  wrapEventTargets(listeners, isFirstScript);
  for (const owner of [globalThis, ...handlerOwners.flatMap((name) => interfaces[name]?.prototype ?? [])])
    wrapHandlerProperties(owner, listeners);
}

/** A wrapper for another frame's callback would move its errors, and its `window.event`, to this frame. */
function mayWrap(callback: unknown): callback is object {
  return callback instanceof Object && !isUntimed(callback);
}

function wrapSchedulers(owner: object | undefined, names: string[], caller: Caller, onTask: OnTask): void {
  wrap(
    owner,
    names,
    (native) =>
      function (...args) {
        const [callback] = args;
        if (typeof callback === 'function' && mayWrap(callback)) {
          const described = identify(callback);
          args[0] = function (this: unknown, ...given: unknown[]): unknown {
            onTask(caller, described);
            return Reflect.apply(callback, this, given);
          };
        }
        return native.apply(this, args);
      },
  );
}

/** Each listener has one wrapper, so the browser still ignores a second registration, and can remove the first. */
class ListenerWrappers {
  readonly byListener = new WeakMap<object, Method<unknown>>();
  readonly listeners = new WeakMap<object, object>();

  constructor(private readonly onTask: OnTask) {}

  wrapperOf(listener: object): Method<unknown> {
    const known = this.byListener.get(listener);
    if (known) return known;
    const { onTask } = this;
    const described = identify(listener);
    const wrapper: Method<unknown> = function (...args) {
      const event = args[0] as Event | undefined;
      // An event that a script dispatches is part of that script's own run.
      if (event?.isTrusted) onTask(event.type === 'message' ? 'message' : 'event', described);
      return typeof listener === 'function'
        ? (Reflect.apply(listener, this, args) as unknown)
        : (listener as EventListenerObject).handleEvent(event!);
    };
    this.byListener.set(listener, wrapper);
    this.listeners.set(wrapper, listener);
    return wrapper;
  }
}

function wrapEventTargets(wrappers: ListenerWrappers, isFirstScript: boolean): void {
  const remove = EventTarget.prototype.removeEventListener as Method<unknown>;
  wrap(
    EventTarget.prototype,
    ['addEventListener'],
    (native) =>
      function (...args) {
        if (!mayWrap(args[1])) return native.apply(this, args);
        // A listener that was added before the hooks came must not run twice.
        if (!isFirstScript) remove.apply(this, args);
        args[1] = wrappers.wrapperOf(args[1]);
        return native.apply(this, args);
      },
  );
  wrap(
    EventTarget.prototype,
    ['removeEventListener'],
    (native) =>
      function (...args) {
        const wrapper = wrappers.byListener.get(args[1] as object);
        if (wrapper) native.call(this, args[0], wrapper, args[2]);
        return native.apply(this, args);
      },
  );
}

function wrapHandlerProperties(owner: object, wrappers: ListenerWrappers): void {
  for (const name of Object.keys(owner).filter((key) => key.startsWith('on'))) {
    const accessors = Object.getOwnPropertyDescriptor(owner, name);
    if (!accessors?.set || !accessors.configurable) continue;
    wrap(
      accessors,
      ['get'],
      (native) =>
        function () {
          const handler = native.call(this);
          return wrappers.listeners.get(handler as object) ?? handler;
        },
    );
    wrap(
      accessors,
      ['set'],
      (native) =>
        function (handler) {
          const isWrapped = typeof handler === 'function' && mayWrap(handler);
          native.call(this, isWrapped ? wrappers.wrapperOf(handler) : handler);
        },
    );
    Object.defineProperty(owner, name, accessors);
  }
}
