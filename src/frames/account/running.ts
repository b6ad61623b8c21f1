/** The parts of a frame in which the thread ran, or was kept from running. */
import type { FrameFacts } from './facts';
import { type Account, busyMs } from './parts';

export function systemMs({ measured }: FrameFacts): number {
  return measured.ready + measured.stopped;
}

/** The runtime's own events outrank samples. */
export function garbageMs(frame: FrameFacts): number {
  return (frame.measured.garbage || frame.measured.collecting) * onCoreShare(frame);
}

export function browserMs(frame: FrameFacts): number {
  return frame.measured.browser * onCoreShare(frame);
}

/** The running time that no other part has claimed, by the best evidence that the frame has. */
export function codeMs(frame: FrameFacts, claimed: Account): number {
  const { cpu, script, callbacks, running, blocked, stacked, zoned } = frame.measured;
  // Samples also see what a page runs outside its callbacks, such as the rest of an async function.
  if (frame.hasCallbacks) return (script + Math.max(running - callbacks, 0)) * onCoreShare(frame);
  const timedMs = busyMs(claimed) + claimed.gpu;
  if (frame.isClocked) return cpu - frame.overheadMs - timedMs;
  const inWorkMs = (frame.workMs >= 0 ? frame.workMs - blocked : zoned) - timedMs - claimed.system;
  return Math.max(inWorkMs, frame.isSampled ? running - (timedMs - claimed.garbage) : stacked);
}

/** What a page's thread ran for, by its clocks, that neither a span nor a sample of the game's code has claimed. */
export function untimedBrowserMs(frame: FrameFacts, claimed: Account): number {
  const isAllSeen = frame.hasCallbacks && frame.isClocked && frame.isSampled;
  return isAllSeen ? frame.measured.cpu - frame.overheadMs - busyMs(claimed) : 0;
}

/** Timed work during which the system took the core away seems longer than it was. This is how much of it ran. */
function onCoreShare(frame: FrameFacts): number {
  const { cpu, script, browser, garbage, collecting } = frame.measured;
  if (!frame.isClocked || cpu === 0) return 1;
  return Math.min(
    Math.max(cpu / (cpu + systemMs(frame)), cpu / (script + browser + (garbage || collecting))),
    1,
  );
}
