import { wrap, wrapBefore } from '../wrap';

/** Drawings that follow one another this closely are an animation, as in a game of snake. A blinking caret is not. */
export const longestLoopWaitMs = 300;

/** After this many such drawings in a row, a surface is being animated. */
const animatedAfterDrawings = 4;

/** A surface this many times smaller than the one being animated is an overlay, such as a meter or a score. */
const overlayFactor = 4;

const canvasDraws = [
  'clearRect',
  'fillRect',
  'strokeRect',
  'fill',
  'stroke',
  'fillText',
  'strokeText',
  'drawImage',
  'putImageData',
];

/** A canvas, or the DOM, which ranks below any canvas. */
interface Surface {
  pixels: number;
  drawnMs: number;
  drawingsInRow: number;
}

const newSurface = (): Surface => ({ pixels: 1, drawnMs: -Infinity, drawingsInRow: 0 });

/**
 * Tells whether a turn drew the game. A turn is one callback, or all those of one animation frame. Only a canvas in
 * the document counts, since any other is a buffer.
 */
export class Surfaces {
  readonly #canvases = new WeakMap<object, Surface>();
  readonly #dom = newSurface();
  /** The largest surface that the turn under way has drawn on. */
  #drawn?: Surface;
  /** The largest surface that is being animated, or the last that was. */
  #main?: Surface;
  /** The 2D context that drew last in this turn. Its further calls need no more than a comparison. */
  #context?: object;
  #observer?: MutationObserver;
  /** The largest canvas of each kind that the turn under way has drawn on, in pixels. */
  #gpuPixels = 0;
  #otherPixels = 0;

  constructor() {
    const noteContext = (context: CanvasRenderingContext2D | ImageBitmapRenderingContext) => {
      this.#context = context;
      this.#otherPixels = Math.max(this.#otherPixels, this.#noteCanvas(context?.canvas));
    };
    const isKnown = (context: object) => context === this.#context;
    wrap(
      globalThis.CanvasRenderingContext2D?.prototype,
      canvasDraws,
      (native) =>
        function (...args) {
          if (!isKnown(this)) noteContext(this);
          return native.apply(this, args);
        },
    );
    wrapBefore(globalThis.ImageBitmapRenderingContext?.prototype, ['transferFromImageBitmap'], noteContext);
    this.#watchDom(true);
  }

  /** Whether the turn drew with WebGL or WebGPU, and otherwise on overlays at most. */
  get isGpuOnly(): boolean {
    return this.#gpuPixels > overlayFactor * this.#otherPixels;
  }

  noteGpuCanvas(canvas: HTMLCanvasElement | OffscreenCanvas): void {
    this.#gpuPixels = Math.max(this.#gpuPixels, this.#noteCanvas(canvas));
  }

  beginTurn(): void {
    this.#drawn = this.#context = undefined;
    this.#gpuPixels = this.#otherPixels = 0;
  }

  /** Whether the turn drew the game, as far as can be seen. */
  endTurn(fromMs: number, toMs: number, isAnimationFrame: boolean): boolean {
    const drawn = this.#drawn;
    const animated = this.#main && fromMs - this.#main.drawnMs <= longestLoopWaitMs ? this.#main : undefined;
    // Every change to the DOM costs a record, which is of no use while a canvas is being animated.
    this.#watchDom(!animated || animated === this.#dom);
    if (!drawn) return isAnimationFrame && !animated && (this.#main ?? this.#dom) === this.#dom;

    drawn.drawingsInRow = fromMs - drawn.drawnMs <= longestLoopWaitMs ? drawn.drawingsInRow + 1 : 1;
    drawn.drawnMs = toMs;
    const isAnimated = drawn.drawingsInRow >= animatedAfterDrawings;
    if (isAnimated && (!animated || drawn.pixels > animated.pixels)) this.#main = drawn;
    if (animated && drawn !== animated && drawn.pixels * overlayFactor < animated.pixels) return false;
    // Any page changes its DOM now and then.
    return drawn !== this.#dom || isAnimationFrame || isAnimated;
  }

  /** Gives the pixels that the canvas shows. */
  #noteCanvas(canvas: HTMLCanvasElement | OffscreenCanvas | undefined): number {
    if (!canvas || !('isConnected' in canvas) || !canvas.isConnected) return 0;
    const surface = this.#canvases.get(canvas) ?? newSurface();
    this.#canvases.set(canvas, surface);
    surface.pixels = canvas.width * canvas.height;
    if (surface.pixels > (this.#drawn?.pixels ?? 0)) this.#drawn = surface;
    return surface.pixels;
  }

  #watchDom(isWanted: boolean): void {
    if (isWanted === !!this.#observer || !globalThis.document) return;
    this.#observer?.disconnect();
    this.#observer = isWanted ? new MutationObserver(() => (this.#drawn ??= this.#dom)) : undefined;
    this.#observer?.observe(document, {
      subtree: true,
      childList: true,
      attributes: true,
      characterData: true,
    });
  }
}
