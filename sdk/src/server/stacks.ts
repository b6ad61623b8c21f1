import { toNs } from '../core/recorder';
import type { Snapshot } from '../node/link';
import { maxStacksPerFrame } from '../protocol/limits';
import type { Notice, Site, Stack } from '../protocol/messages';

/** One look at the game's stack. Times count from the start of the frame. */
export interface Sample {
  atMs: number;
  calls: Site[];
  kind?: Stack['kind'];
}

export interface LateFrame {
  whenMs: number;
  durationMs: number;
  usualMs: number;
}

/** A stack that takes this long to come was held up by native code or the collector. */
const blockedAfterMs = 4;

/** The most that can stand between the start of a function and its parameters, apart from its name. */
const functionPrefix = 'async function* '.length;

export function toSample({ atMs, calls }: Snapshot, frameStartMs: number, askedMs: number): Sample {
  if (atMs - askedMs < blockedAfterMs) return { atMs: atMs - frameStartMs, calls };
  // V8 looks for interrupts on entering a function, so one that has only just been entered is not to blame.
  const top = calls.at(0);
  const justEntered =
    top?.start?.[0] === top?.line &&
    top?.start &&
    top.column - top.start[1] <= top.name.length + functionPrefix;
  return { atMs: atMs - frameStartMs, calls: justEntered ? calls.slice(1) : calls, kind: 'blocked' };
}

/**
 * Shares a late frame's overrun among its samples, which are in order of time.
 *
 * Only usual work can come before the cause, so the cause has begun by `usualMs`, and the first sample stands
 * for the time since then. Usual work may also follow it, so samples count for less and less through the
 * frame's last `usualMs`. Without that, a cause at the start of a frame loses to the ordinary work after it.
 */
export function stacksNotice({ whenMs, durationMs, usualMs }: LateFrame, samples: readonly Sample[]): Notice {
  const stacks = new Map<string, Stack>();
  let fromMs = Math.min(usualMs, samples[0].atMs / 2);
  for (const { atMs, calls, kind } of samples) {
    const certainty = Math.min((durationMs - (fromMs + atMs) / 2) / usualMs, 1);
    const key = JSON.stringify([kind, calls]);
    const stack = stacks.get(key) ?? { duration: 0, samples: 0, calls, kind };
    stack.duration += toNs(Math.max((atMs - fromMs) * certainty, 0) || 0);
    stack.samples++;
    stacks.set(key, stack);
    fromMs = atMs;
  }
  const longest = [...stacks.values()].sort((a, b) => b.duration - a.duration).slice(0, maxStacksPerFrame);
  return { type: 'stacks', when: toNs(whenMs + durationMs / 2), stacks: longest };
}
