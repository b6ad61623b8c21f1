import { currentGame, untimed } from '../../browser/instance';
import { longestLoopWaitMs } from './surfaces';

/** A wait for the next drawing may be this long at any time. A longer one must be like the wait before it. */
const shortWaitMs = 100;
const waitTolerance = 0.25;

/** After this many such waits in a row, the page is a loop that paces itself, as with `setTimeout`. */
const loopAfterWaits = 4;

/** A rest is counted in checks rather than timed, so that a thread which is held does not seem to rest. */
const restCheckEveryMs = 50;

/** What began a drawing: the page's animation frames, or one callback of a timer, a message or an event. */
export type Painter = 'animation' | object;

/**
 * Makes frames of a page's drawings. A frame lasts until the next begins, if the page runs a loop. Otherwise it ends
 * when the next could have begun, and the page is then idle.
 */
export class FrameTimer {
  /** The painter whose drawings begin frames. Another, such as one for a cursor, adds to the frame under way. */
  #leader?: Painter;
  readonly #sinceLeader = new Set<Painter>();
  #drawnMs = -Infinity;
  #waitMs = Infinity;
  #isWaitSteady = false;
  #loopWaits = 0;
  /** A page that asks for one animation frame after another runs a loop, even if it draws in only some. */
  #isChained = false;
  /** When the page, which had drawn, first had the chance to draw again and did not. */
  #freeMs?: number;
  #restChecks = 0;
  #isCheckDue = false;

  /** The page asks for an animation frame after having none to wait for. */
  onWake(isForInput: boolean): void {
    if (this.#leader === undefined || this.#leader === 'animation')
      this.#noteWait(performance.now(), isForInput);
  }

  /** `hasNext` says that the page has asked for the next animation frame already. */
  onAnimationFrame(hasNext: boolean): void {
    this.#isChained = hasNext;
    if (hasNext) this.#loopWaits = 0;
  }

  onDrawing(painter: Painter, fromMs: number, toMs: number, isForInput: boolean): void {
    if (!this.#takesLead(painter, fromMs)) return;
    if (painter !== 'animation' || this.#isChained) this.#noteWait(fromMs, isForInput);
    this.#leader = painter;
    this.#sinceLeader.clear();
    this.#drawnMs = toMs;
    this.#freeMs = undefined;
    this.#restChecks = 0;
    const game = timedGame();
    game?.frame(fromMs);
    game?.timer.end();
  }

  /** An animation frame has gone by without a drawing. */
  onChanceMissed(atMs: number): void {
    if (this.#leader === undefined || this.#freeMs !== undefined) return;
    this.#freeMs = atMs;
    if (!this.isLoop) this.#rest();
    else if (!this.#isCheckDue) this.#checkLater();
  }

  get isLoop(): boolean {
    return this.#isChained || this.#loopWaits >= loopAfterWaits;
  }

  /** A painter takes over by drawing twice while the leader does not. Animation frames give way only once they stop. */
  #takesLead(painter: Painter, atMs: number): boolean {
    if (this.#leader === undefined || this.#leader === painter) return true;
    const isSecond = this.#sinceLeader.has(painter);
    this.#sinceLeader.add(painter);
    return isSecond && (this.#leader !== 'animation' || atMs - this.#drawnMs > shortWaitMs);
  }

  #noteWait(untilMs: number, isForInput: boolean): void {
    const waitMs = untilMs - this.#drawnMs;
    this.#isWaitSteady =
      waitMs <= longestLoopWaitMs && Math.abs(waitMs - this.#waitMs) <= waitTolerance * waitMs;
    // A wait that did not become a rest, as when the thread was held, says nothing against the loop.
    const isOfLoop = waitMs < shortWaitMs || this.#isWaitSteady || this.#leader !== undefined;
    this.#loopWaits = isOfLoop && !isForInput ? this.#loopWaits + 1 : 0;
    this.#waitMs = waitMs;
    if (!this.isLoop && this.#freeMs !== undefined) this.#rest();
  }

  #checkLater(): void {
    this.#isCheckDue = true;
    setTimeout(this.#checkForRest, restCheckEveryMs);
  }

  readonly #checkForRest = untimed(() => {
    this.#isCheckDue = false;
    if (this.#freeMs === undefined) return;
    const usualWaitMs = this.#isWaitSteady ? this.#waitMs : 0;
    if (this.#restChecks++ * restCheckEveryMs >= shortWaitMs + usualWaitMs) this.#rest();
    else this.#checkLater();
  });

  #rest(): void {
    const game = timedGame();
    if (game && !game.timer.isIdle(Infinity)) {
      game.frame(this.#freeMs);
      game.timer.pause('idle');
    }
    this.#leader = this.#freeMs = undefined;
  }
}

function timedGame() {
  const game = currentGame();
  return game?.autoFrames ? game : undefined;
}
