// This import comes first, and `codeEnd` last.
import { codeStart } from './codeStart';
import { startStatsServer } from '../browser/index';
import { type GameScope, instanceKey } from '../browser/instance';
import { watchAnimationFrames } from './animationFrames';
import { FrameTimer } from './frameTimer';
import { Meter } from './meter';
import { watchWebGl } from './webGl';
import { watchWebGpu } from './webGpu';

const hookedKey = '__frameStatsHooked';

/**
 * Measures a page that makes no call of its own, from its first animation frame. A page that starts a game keeps
 * its frames, and gains the graphics evidence.
 */
export function watchPage(relay?: string): void {
  const scope = globalThis as GameScope & { [hookedKey]?: boolean };
  if (scope[hookedKey] || !globalThis.requestAnimationFrame) return;
  scope[hookedKey] = true;

  const meter = new Meter({ type: 'hooks', from: codeStart, to: codeEnd });
  const frames = new FrameTimer();
  watchWebGl(meter);
  watchWebGpu(meter);
  watchAnimationFrames({
    onBegin() {
      if (scope[instanceKey] === undefined) startGame(scope, relay);
      meter.beginFrame();
      frames.onBegin();
    },
    onEnd(hasNext) {
      meter.endFrame();
      frames.onEnd(hasNext);
    },
    onWake: () => frames.onWake(),
    onNothing: () => frames.onNothing(),
  });
}

function startGame(scope: GameScope, relay: string | undefined): void {
  const { ready } = startStatsServer({ relay, autoFrames: true });
  const game = scope[instanceKey];
  // No code of the page's reads the error.
  void ready.then(({ error }) => {
    if (error && scope[instanceKey] === game) console.warn(`frame-stats: ${error.message}`);
  });
}

const codeEnd = String(Error().stack);
