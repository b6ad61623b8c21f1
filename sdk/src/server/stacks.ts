import { toNs } from '../core/trackRecorder';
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
