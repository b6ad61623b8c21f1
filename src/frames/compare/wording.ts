import { formatBytes, formatFps, formatMs, onThread } from '../format';
import { shortPlaceOf } from '../functions';
import type { Change } from './comparison';

/** Only bytes come with their unit. */
export function formatAmount(amount: number, unit: Change['unit']): string {
  if (unit === 'bytes') return formatBytes(amount);
  return unit === 'ms' ? formatMs(amount) : formatFps(amount);
}

/** `drawLayers (render.js:88)`, as the summary has it. */
export function nameOf(change: Change): string {
  const place = shortPlaceOf(change.site);
  const name = onThread(change.label, change.thread);
  return place ? `${name} (${place})` : name;
}
