import { currentGame } from '../browser/instance';
import type { FrameListener } from './animationFrames';

/** A page that waits longer than this to ask for its next frame is idle. */
const idleAfterMs = 100;

/** After this many shorter waits on end, the page is a loop that paces itself, as with `setTimeout`. */
const pacedAfterWaits = 4;

/**
 * Records a page's animation frames. One that asks for no other ends when the next could have begun, and the
 * page is then idle, unless its waits are part of a loop.
 */
export class FrameTimer implements FrameListener {
  #endedMs = -Infinity;
  #shortWaits = 0;
  #idleTimer?: number;

  onBegin(): void {
    timedGame()?.frame();
  }

  onEnd(hasNext: boolean): void {
    timedGame()?.timer.end();
    this.#endedMs = performance.now();
    if (hasNext) this.#shortWaits = 0;
  }

  onWake(): void {
    clearTimeout(this.#idleTimer);
    const isForInput = !!globalThis.event && event instanceof UIEvent;
    const isShort = performance.now() - this.#endedMs < idleAfterMs;
    this.#shortWaits = isShort && !isForInput ? this.#shortWaits + 1 : 0;
  }

  onNothing(): void {
    const rest = () => timedGame()?.timer.pause('idle');
    if (this.#shortWaits >= pacedAfterWaits) return void (this.#idleTimer = setTimeout(rest, idleAfterMs));
    timedGame()?.frame();
    rest();
  }
}

function timedGame() {
  const game = currentGame();
  return game?.autoFrames ? game : undefined;
}
