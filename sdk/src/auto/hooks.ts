// This import comes first, and `codeEnd` last.
import { codeStart } from './codeStart';
import { startStatsServer } from '../browser/index';
import { type GameScope, instanceKey } from '../browser/instance';
import { Surfaces } from './frames/surfaces';
import { GameLink } from './gameLink';
import { Meter } from './graphics/meter';
import { watchWebGl } from './graphics/webGl';
import { watchWebGpu } from './graphics/webGpu';
import { Turns } from './turns';

const hookedKey = '__frameStatsHooked';

/**
 * Measures a page that makes no call of its own, from its first animation frame or drawing. A page that starts a
 * game keeps its frames, and gains the evidence of its callbacks and its graphics.
 */
export function watchPage(relay?: string): void {
  const scope = globalThis as GameScope & { [hookedKey]?: boolean };
  if (scope[hookedKey] || !globalThis.requestAnimationFrame) return;
  scope[hookedKey] = true;

  const link = new GameLink({ type: 'hooks', from: codeStart, to: codeEnd });
  const meter = new Meter(link);
  const surfaces = new Surfaces();
  watchWebGl(meter, surfaces);
  watchWebGpu(meter, surfaces);
  const ensureGame = () => scope[instanceKey] === undefined && startGame(scope, relay);
  new Turns({ link, meter, surfaces, ensureGame }, isFirstScript());
}

/** If so, no script of the page's holds one of the browser's own functions, or has used one. */
function isFirstScript(): boolean {
  const page = globalThis.document as Document | undefined;
  return !!page && page.currentScript === (page.scripts[0] ?? null);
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
