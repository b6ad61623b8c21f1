import type { CallbackFunction } from '../../../../protocol/page';
import { wrap } from '../wrap';
import { identify } from './functions';

export interface AnimationListener {
  /** Ahead of the page's first callback in an animation frame. */
  onBegin(): void;
  /** After each callback, and the promises that it resolved. */
  onCallback(callback: CallbackFunction): void;
  /** After the last of them. */
  onEnd(hasNext: boolean, isImmersive: boolean): void;
  /** The page, which had asked for no frame, asks for one. */
  onWake(): void;
  /** An animation frame has come with nothing of the page's to run: one after its last, or one that we asked for. */
  onNothing(): void;
}

/** A window, or a WebXR session. */
type FrameSource = Pick<Window, 'requestAnimationFrame' | 'cancelAnimationFrame'>;

/** The browser's handles for one callback of the page's, and for ours that follows it. */
type Handles = [callback: number, marker: number];

/**
 * Puts a callback of ours ahead of the page's in each animation frame, and one after each of them. The page's own are
 * not wrapped, so their stacks, their errors and the browser's reports of slow scripts stay as they were.
 */
class FrameQueue {
  /** By the handles that the page was given. */
  #requested = new Map<number, Handles>();
  #running = new Map<number, Handles>();
  #ownRequests = 0;
  #beginHandle = 0;
  #isInFrame = false;

  /** Our requests use up handles. `hidesHandles` hides that, which needs every request to come through us. */
  constructor(
    private readonly native: FrameSource,
    private readonly listener: AnimationListener,
    private readonly hidesHandles: boolean,
    private readonly isImmersive = false,
  ) {}

  /** Makes sure that the listener hears of the next animation frame. */
  readonly probe = (): void => {
    this.#beginHandle ||= this.#requestOwn(this.#begin);
  };

  /** `requestNatively` makes the page's call as it was written, and throws if that is wrong. */
  request(callback: unknown, requestNatively: () => number): number {
    this.probe();
    const handle = requestNatively();
    const given = this.hidesHandles ? handle - this.#ownRequests : handle;
    if (!this.#isInFrame && !this.#requested.size) this.listener.onWake();
    const described = identify(callback as object);
    this.#requested.set(given, [handle, this.#requestOwn(() => this.#afterCallback(given, described))]);
    return given;
  }

  /** Forgets a request, and gives the browser's handle for it, or 0 if there is nothing to cancel. */
  withdraw(given: number): number {
    const handles = this.#requested.get(given) ?? this.#running.get(given);
    if (!handles) return this.hidesHandles || this.#isOwnHandle(given) ? 0 : given;
    // A callback may cancel itself as it runs, and must still be seen to end.
    const isUnderWay = this.#running.keys().next().value === given;
    if (!isUnderWay) {
      this.native.cancelAnimationFrame(handles[1]);
      this.#requested.delete(given);
      this.#running.delete(given);
    }
    return handles[0];
  }

  /** Some pages cancel every handle up to the newest. */
  #isOwnHandle(handle: number): boolean {
    const isMarker = (requests: Map<number, Handles>) => requests.get(handle - 1)?.[1] === handle;
    return handle === this.#beginHandle || isMarker(this.#requested) || isMarker(this.#running);
  }

  #requestOwn(callback: () => void): number {
    this.#ownRequests++;
    return this.native.requestAnimationFrame(callback);
  }

  readonly #begin = (): void => {
    [this.#running, this.#requested] = [this.#requested, this.#running];
    this.#requested.clear();
    this.#beginHandle = 0;
    this.#isInFrame = this.#running.size > 0;
    if (this.#isInFrame) this.listener.onBegin();
    else this.listener.onNothing();
  };

  #afterCallback(given: number, callback: CallbackFunction): void {
    this.#running.delete(given);
    this.listener.onCallback(callback);
    if (this.#running.size) return;
    this.#isInFrame = false;
    this.probe();
    this.listener.onEnd(this.#requested.size > 0, this.isImmersive);
  }
}

/** Watches the window's animation frames and those of WebXR. The result asks to hear of the window's next one. */
export function watchAnimationFrames(listener: AnimationListener, isFirstScript: boolean): () => void {
  const bound = (methods: FrameSource, self: object): FrameSource => ({
    requestAnimationFrame: methods.requestAnimationFrame.bind(self),
    cancelAnimationFrame: methods.cancelAnimationFrame.bind(self),
  });
  const windowQueue = new FrameQueue(bound(globalThis, globalThis), listener, isFirstScript);
  wrapSource(globalThis, () => windowQueue);

  const { XRSession } = globalThis as { XRSession?: { prototype: FrameSource } };
  if (XRSession) {
    const { requestAnimationFrame, cancelAnimationFrame } = XRSession.prototype;
    const queues = new WeakMap<object, FrameQueue>();
    wrapSource(XRSession.prototype, (session) => {
      const native = { requestAnimationFrame, cancelAnimationFrame };
      if (!queues.has(session))
        queues.set(session, new FrameQueue(bound(native, session), listener, isFirstScript, true));
      return queues.get(session)!;
    });
  }
  return windowQueue.probe;
}

function wrapSource(owner: object, queueOf: (self: object) => FrameQueue): void {
  wrap(
    owner,
    ['requestAnimationFrame'],
    (native) =>
      function (...args) {
        return queueOf(this).request(args[0], () => native.apply(this, args) as number);
      },
  );
  wrap(
    owner,
    ['cancelAnimationFrame'],
    (native) =>
      function (...args) {
        return args.length ? native.call(this, queueOf(this).withdraw(Number(args[0]))) : native.call(this);
      },
  );
}
