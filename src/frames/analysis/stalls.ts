/** Puts timed work that held a frame into a developer's words. Times are in ms. */
import type { Site } from '../../../protocol/messages';
import { formatMs, formatNumber, plural } from '../format';
import type { Held } from '../history/frameRecord';
import { stuckAt } from '../functions';

/** One kind of stall in a frame, in all. Its site is that of the longest. */
export interface StallTotal {
  kind: Held['kind'];
  label: string;
  subject: string;
  site?: Site;
  durationMs: number;
}

/** The longest first. */
export function stallTotals(stalls: readonly Held[]): StallTotal[] {
  const merged = new Map<string, Held>();
  for (const stall of stalls.toSorted((a, b) => b.duration - a.duration)) {
    const key = `${stall.kind} ${stall.name}`;
    const total = merged.get(key) ?? { ...stall, duration: 0, count: 0, bytes: 0 };
    const plus = (field: 'duration' | 'count' | 'bytes') => (total[field] ?? 0) + (stall[field] ?? 0);
    merged.set(key, { ...total, duration: plus('duration'), count: plus('count'), bytes: plus('bytes') });
  }
  return [...merged]
    .map(([subject, stall]) => {
      const site = stuckAt(stall.calls ?? []);
      return { kind: stall.kind, label: labelOf(stall), subject, site, durationMs: stall.duration };
    })
    .sort((a, b) => b.durationMs - a.durationMs);
}

/** The longest kind, if the stalls together took at least half of the time lost. */
export function stallCause(
  stalls: readonly Held[],
  lostMs: number,
): Omit<StallTotal, 'durationMs'> | undefined {
  const totalMs = stalls.reduce((sum, { duration }) => sum + duration, 0);
  if (totalMs === 0 || totalMs < lostMs / 2) return undefined;
  const [{ kind, label, subject, site }] = stallTotals(stalls);
  return { kind, label, subject, site };
}

function labelOf({ kind, duration, count, bytes, name }: Held): string {
  switch (kind) {
    case 'shader':
      return `Compiling ${count ? plural(count, 'shader') : 'shaders'}, ${duration < 10 ? formatMs(duration) : Math.round(duration)} ms`;
    case 'upload':
      return `Uploading ${bytes ? `${formatBytes(bytes)} of ` : ''}${name ?? 'data'}`;
    case 'gpu':
      return `Waiting for ${name ?? 'the GPU'}`;
    case 'layout':
      return 'Forced layout';
    case 'system':
      return 'Held up by the system';
  }
}

function formatBytes(bytes: number): string {
  const [size, unit] = bytes >= 1e9 ? [1e9, 'GB'] : bytes >= 1e6 ? [1e6, 'MB'] : [1e3, 'kB'];
  return `${formatNumber(Number((bytes / size).toPrecision(bytes / size < 100 ? 2 : 3)))} ${unit}`;
}
