import { changeProfile, paused, showWindow } from './navigation';
import { changeView, post, store, subscribe } from './store';

/** The window must still hold the first of the sampled frames when the last have come. */
const minWindowMs = 30_000;

let stopWaiting: (() => void) | undefined;

/** Has the game sample its allocations for a few seconds, and then shows them, paused so that they do not scroll away. */
export function findGarbage(): void {
  const { windowMs } = store.request;
  changeView({ frameIndex: undefined });
  showWindow(windowMs === 'run' ? windowMs : Math.max(windowMs, minWindowMs));
  post({ type: 'action', action: 'findGarbage' });
  let hasBegun = false;
  stopWaiting?.();
  stopWaiting = subscribe('page', () => {
    const isSampling = store.summary?.live?.allocations === 'sampling';
    hasBegun ||= isSampling;
    if (!hasBegun || isSampling || !store.summary?.hasAllocations) return;
    stopWaiting?.();
    changeView(paused());
    changeProfile({ source: 'allocations', frames: 'all', search: '', zoom: [] });
  });
}
