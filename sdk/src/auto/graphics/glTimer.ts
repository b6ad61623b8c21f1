import type { Meter } from './meter';
import { wrap, wrapBefore } from '../wrap';

export type Gl = WebGLRenderingContext | WebGL2RenderingContext;

const timeElapsed = 0x88bf;
const gpuDisjoint = 0x8fbb;
const currentQuery = 0x8865;
const queryResult = 0x8866;
const queryResultAvailable = 0x8867;

/** Our timer comes back once the page has left its own alone for this long. */
const giveWayMs = 2000;

const whyGivenWay = "The page is using WebGL's GPU timer itself.";

/** Idle time below this misleads no one. */
const minPacedMs = 4;
const pacedTolerance = 0.25;
const pacedReadingsToTell = 30;
const whyPaced =
  "The GPU keeps up with the page's calls, so WebGL's timer cannot tell its work from its idle time.";

type Queries = Pick<
  WebGL2RenderingContext,
  'createQuery' | 'deleteQuery' | 'beginQuery' | 'endQuery' | 'getQuery' | 'getQueryParameter'
>;

const timers = new WeakMap<object, GlTimer>();

/** True during our own calls, which pass through the same wrappers as the page's. */
export let isOwnCall = false;

function asOwnCall<Result>(run: () => Result): Result {
  isOwnCall = true;
  try {
    return run();
  } finally {
    isOwnCall = false;
  }
}

/** Times what one context does on the GPU. A context has room for one such query, so the page's own come first. */
export class GlTimer {
  /** Null where the browser has no timer. It is asked for again after the context has been lost. */
  #queries?: Queries | null;
  /** Notes that the page has made the last call of the query under way. */
  #running?: () => void;
  #pacedInRow = 0;
  #pageTimedMs = -Infinity;
  /** Counts the breaks in the GPU's clock. A query that began before the latest has no true answer. */
  #disjoints = 0;
  /** Reading the flag for such a break clears it, so the page is still to be shown one that we have read. */
  #owesDisjoint = false;

  static of(gl: Gl): GlTimer {
    const timer = timers.get(gl) ?? new GlTimer(gl);
    timers.set(gl, timer);
    return timer;
  }

  private constructor(readonly gl: Gl) {
    const forget = () => {
      this.#queries = undefined;
      this.#running = undefined;
    };
    gl.canvas.addEventListener('webglcontextlost', forget, true);
  }

  start(meter: Meter): void {
    const { gl } = this;
    if (gl.isContextLost()) return;
    asOwnCall(() => {
      if (this.#queries === undefined) this.#queries = openQueries(gl);
      const queries = this.#queries;
      if (!queries) return meter.addUntimedSpan('This browser has no GPU timer for WebGL on this device.');
      if (performance.now() - this.#pageTimedMs < giveWayMs || queries.getQuery(timeElapsed, currentQuery))
        return meter.addUntimedSpan(whyGivenWay);

      const query = queries.createQuery();
      const disjoints = this.#disjoints;
      queries.beginQuery(timeElapsed, query);
      const unblockedMs = () => performance.now() - meter.blockedMs;
      const fromMs = unblockedMs();
      let callsMs = NaN;
      this.#running = () => (callsMs = unblockedMs() - fromMs);
      meter.addGpuSpan((isLast) =>
        asOwnCall(() => {
          if (queries !== this.#queries || gl.isContextLost()) return NaN;
          const isAnswered = !!queries.getQueryParameter(query, queryResultAvailable);
          if (!isAnswered && !isLast) return undefined;
          const isTrue = isAnswered && !gl.getParameter(gpuDisjoint) && disjoints === this.#disjoints;
          const ms = isTrue ? Number(queries.getQueryParameter(query, queryResult)) / 1e6 : NaN;
          queries.deleteQuery(query);
          return this.#isPacedByPage(ms, callsMs, meter) ? NaN : ms;
        }),
      );
    });
  }

  stop(): void {
    if (!this.#running) return;
    this.#running();
    this.#running = undefined;
    asOwnCall(() => this.#queries?.endQuery(timeElapsed));
  }

  /**
   * The timer runs on while the GPU waits for the page's next call. A reading that is about the time which the page
   * took to make its calls may be nearly all such waiting, so it says nothing of the GPU.
   */
  #isPacedByPage(readMs: number, callsMs: number, meter: Meter): boolean {
    const isPaced = callsMs >= minPacedMs && Math.abs(readMs - callsMs) <= pacedTolerance * callsMs;
    this.#pacedInRow = isPaced ? this.#pacedInRow + 1 : 0;
    if (this.#pacedInRow === pacedReadingsToTell) meter.whyNoTimer = whyPaced;
    return isPaced;
  }

  /** Ends our query. Call it ahead of any call with which the page could notice that query. */
  giveWay(meter: Meter): void {
    if (this.#running) meter.addUntimedSpan(whyGivenWay);
    this.stop();
    this.#pageTimedMs = performance.now();
  }

  /** Turns the browser's flag into the one that its reader would have got, had it been the only reader. */
  shareDisjoint(isSet: unknown): unknown {
    if (isSet) this.#disjoints++;
    const isOwed = this.#owesDisjoint;
    this.#owesDisjoint = isOwnCall && (isOwed || !!isSet);
    return isOwed && !isOwnCall ? true : isSet;
  }
}

function openQueries(gl: Gl): Queries | null {
  const isFirstVersion = gl instanceof WebGLRenderingContext;
  const extension = gl.getExtension(`EXT_disjoint_timer_query${isFirstVersion ? '' : '_webgl2'}`) as object;
  if (!extension) return null;
  const owner = (isFirstVersion ? extension : gl) as Record<string, () => unknown>;
  const method = (name: string, firstName = name) =>
    owner[isFirstVersion ? `${firstName}EXT` : name].bind(owner);
  return {
    createQuery: method('createQuery'),
    deleteQuery: method('deleteQuery'),
    beginQuery: method('beginQuery'),
    endQuery: method('endQuery'),
    getQuery: method('getQuery'),
    getQueryParameter: method('getQueryParameter', 'getQueryObject'),
  } as Queries;
}

/** `owner` is the prototype of a context or of an extension, and `contextOf` leads from either to the context. */
export function wrapPageTimers(
  meter: Meter,
  owner: object,
  contextOf: (self: object) => Gl | undefined,
): void {
  const names = ['beginQuery', 'endQuery', 'getQuery'].flatMap((name) => [name, `${name}EXT`]);
  wrapBefore(owner, names, (self, [target]) => {
    const gl = target === timeElapsed && !isOwnCall && contextOf(self);
    if (gl) GlTimer.of(gl).giveWay(meter);
  });
  wrap(
    owner,
    ['getParameter'],
    (native) =>
      function (...args) {
        const result = native.apply(this, args);
        return args[0] === gpuDisjoint ? GlTimer.of(this as Gl).shareDisjoint(result) : result;
      },
  );
}
