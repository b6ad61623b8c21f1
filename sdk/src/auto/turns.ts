import type { CallbackFunction, Caller } from '../../../protocol/page';
import { currentGame } from '../browser/instance';
import { type AnimationListener, watchAnimationFrames } from './callbacks/animationFrames';
import { RenderingTimer } from './callbacks/rendering';
import { SpanOutbox } from './callbacks/spanOutbox';
import { watchTasks } from './callbacks/tasks';
import { FrameTimer } from './frames/frameTimer';
import type { Surfaces } from './frames/surfaces';
import type { GameLink } from './gameLink';
import { BlockedCalls } from './graphics/blockedCalls';
import { GpuBacklog } from './graphics/gpuBacklog';
import type { Meter } from './graphics/meter';

/** A task's promises are waited for in rounds of this many microtasks, until a round finds no work between them. */
const microtasksPerRound = 8;
const emptyRoundMs = 0.15;

/** A page may replace the clock with one that moves at every reading. */
const maxRounds = 64;

export interface TurnParts {
  link: GameLink;
  surfaces: Surfaces;
  meter: Meter;
  /** Starts a game for the page, unless it has one or is going to. */
  ensureGame(): void;
}

/**
 * Follows the page's thread from turn to turn, and tells the other hooks. A turn is the callback of one timer,
 * message or event, or all the callbacks of one animation frame, with the promises that they resolve.
 */
export class Turns implements AnimationListener {
  readonly #frames = new FrameTimer();
  readonly #spans: SpanOutbox;
  readonly #rendering: RenderingTimer;
  readonly #blockedCalls: BlockedCalls;
  readonly #backlog: GpuBacklog;
  readonly #probe: () => void;
  #isInTurn = false;
  #turnFromMs = 0;
  #callbackFromMs = 0;
  /** How a task has drawn since the last animation frame. */
  #unshown?: 'gpu' | 'other';

  constructor(
    private readonly parts: TurnParts,
    isFirstScript: boolean,
  ) {
    this.#spans = new SpanOutbox(parts.link);
    this.#blockedCalls = new BlockedCalls(parts.meter, this.#spans);
    this.#backlog = new GpuBacklog(this.#spans);
    this.#rendering = new RenderingTimer(this.#spans, (nowMs) => this.#backlog.onIdle(nowMs));
    this.#probe = watchAnimationFrames(this, isFirstScript);
    watchTasks((caller, callback) => this.#isInTurn || void this.#timeTask(caller, callback), isFirstScript);
  }

  onBegin(): void {
    this.parts.ensureGame();
    this.#beginTurn();
    this.#backlog.onAnimationBegin(this.#turnFromMs);
    this.parts.meter.beginFrame();
  }

  onCallback(callback: CallbackFunction): void {
    const fromMs = this.#callbackFromMs;
    this.#spans.add('animation', fromMs, (this.#callbackFromMs = performance.now()), callback);
  }

  onEnd(hasNext: boolean, isImmersive: boolean): void {
    const { surfaces, meter, link } = this.parts;
    const [fromMs, toMs] = [this.#turnFromMs, this.#callbackFromMs];
    const isGpuFrame = this.#unshown === 'gpu' || surfaces.isGpuOnly;
    this.#isInTurn = false;
    this.#unshown = undefined;
    this.#backlog.onAnimationEnd(toMs, hasNext && link.isWatched ? meter.context : undefined);
    meter.endFrame();
    if (surfaces.isGpuOnly) this.#blockedCalls.onDrawing(toMs - fromMs);
    this.#frames.onAnimationFrame(hasNext);
    // A headset's frame is drawn on no canvas of the document, and is followed by no rendering of it.
    if (isImmersive || surfaces.endTurn(fromMs, toMs, true))
      this.#frames.onDrawing('animation', fromMs, toMs, false);
    else this.#frames.onChanceMissed(fromMs);
    if (link.isWatched && !isImmersive) this.#rendering.begin(performance.now(), isGpuFrame);
  }

  onWake(): void {
    this.#frames.onWake(isInput());
  }

  onNothing(): void {
    const nowMs = performance.now();
    this.#rendering.end(nowMs);
    if (!this.#unshown) return this.#frames.onChanceMissed(nowMs);
    // This animation frame shows what a task drew. The page's next chance to draw is the one after it.
    if (this.parts.link.isWatched) this.#rendering.begin(nowMs, this.#unshown === 'gpu');
    this.#unshown = undefined;
    // A loop is about to draw again anyhow, so it is spared that animation frame.
    if (this.#frames.isLoop) this.#frames.onChanceMissed(nowMs);
    else this.#probe();
  }

  #beginTurn(): void {
    this.#isInTurn = true;
    this.parts.link.follow();
    this.parts.surfaces.beginTurn();
    currentGame()?.beginTurn?.();
    this.#rendering.end((this.#turnFromMs = this.#callbackFromMs = performance.now()));
    this.#backlog.onBusy(this.#turnFromMs);
  }

  /** Call it just before the callback runs. It goes on in microtasks, once the callback has returned or thrown. */
  async #timeTask(caller: Caller, callback: CallbackFunction): Promise<void> {
    const { surfaces } = this.parts;
    const isForInput = isInput();
    this.#beginTurn();
    const fromMs = this.#turnFromMs;
    await undefined;
    let [roundFromMs, toMs] = [-Infinity, performance.now()];
    for (let round = 0; round < maxRounds && toMs - roundFromMs > emptyRoundMs; round++) {
      for (let i = 0; i < microtasksPerRound; i++) await undefined;
      [roundFromMs, toMs] = [toMs, performance.now()];
    }
    this.#isInTurn = false;
    this.#spans.add(caller, fromMs, toMs, callback);
    this.#backlog.onIdle(toMs);
    if (surfaces.isGpuOnly) this.#blockedCalls.onDrawing(toMs - fromMs);
    if (!surfaces.endTurn(fromMs, toMs, false)) return;
    this.parts.ensureGame();
    this.#frames.onDrawing(callback, fromMs, toMs, isForInput);
    this.#unshown = surfaces.isGpuOnly ? 'gpu' : 'other';
    this.#probe();
  }
}

function isInput(): boolean {
  return !!globalThis.event && event instanceof UIEvent;
}
