import { wrap } from './wrap';

export interface FrameListener {
  /** Ahead of the page's first callback in an animation frame. */
  onBegin(): void;
  /** After its last callback, and the promises that they resolved. */
  onEnd(hasNext: boolean): void;
  /** The page, which had asked for no frame, asks for one. */
  onWake(): void;
  /** The animation frame after the page's last has come, with nothing to run. */
  onNothing(): void;
}

/**
 * Puts a callback of ours ahead of the page's in each animation frame, and one after them. The page's own are not
 * wrapped, so their stacks, their errors and the browser's reports of slow scripts stay as they were.
 */
export function watchAnimationFrames(listener: FrameListener): void {
  const request = requestAnimationFrame.bind(globalThis);
  const cancel = cancelAnimationFrame.bind(globalThis);
  // Our requests use up handles. That can be hidden only if no script holds the browser's own functions.
  const page = globalThis.document as Document | undefined;
  const hidesHandles = !!page?.currentScript && page.currentScript === page.scripts[0];

  /** From the handles that the page was given to the browser's. */
  let requested = new Map<unknown, number>();
  let running = new Map<unknown, number>();
  let ownRequests = 0;
  let beginHandle = 0;
  let endHandle = 0;
  let isInFrame = false;

  const requestOwn = (callback: () => void) => {
    ownRequests++;
    return request(callback);
  };

  const begin = () => {
    [running, requested] = [requested, running];
    requested.clear();
    beginHandle = 0;
    isInFrame = running.size > 0;
    if (isInFrame) return listener.onBegin();
    cancel(endHandle);
    listener.onNothing();
  };

  const end = () => {
    isInFrame = false;
    beginHandle ||= requestOwn(begin);
    endHandle = requested.size && requestOwn(end);
    listener.onEnd(requested.size > 0);
  };

  wrap(
    globalThis,
    ['requestAnimationFrame'],
    (native) =>
      function (...args) {
        beginHandle ||= requestOwn(begin);
        const handle = native.apply(this, args) as number;
        const given = hidesHandles ? handle - ownRequests : handle;
        if (!isInFrame) {
          if (!requested.size) listener.onWake();
          cancel(endHandle);
          endHandle = requestOwn(end);
        }
        requested.set(given, handle);
        return given;
      },
  );

  wrap(
    globalThis,
    ['cancelAnimationFrame'],
    (native) =>
      function (...args) {
        if (!args.length) return native.call(this);
        const given = Number(args[0]);
        // Some pages cancel every handle up to the newest.
        const isForeign = !hidesHandles && given !== beginHandle && given !== endHandle;
        const handle = requested.get(given) ?? running.get(given) ?? (isForeign ? given : 0);
        requested.delete(given);
        return native.call(this, handle);
      },
  );
}
