import { TrackTimer } from '../core/trackTimer';
import type { Writer } from '../core/writer';
import type { Notice } from '../../../protocol/messages';
import { type Batch, maxBatchRecords } from '../../../protocol/page';

/** Once a batch holds this many notices, only the latest of each type and key is added. */
export const maxBatchNotices = 1024;

/** Empties a track, and gives its batch as text if it held anything. A new listener needs the zones' sites too. */
export type TakeBatch = (isNewListener?: boolean) => string | undefined;

/** Records a track into plain memory, since most pages cannot share any. `onFrame` hears of each frame's end. */
export function startTiming(
  onFrame: () => unknown,
  thread?: string,
  gameOriginMs?: number,
): [TrackTimer, TakeBatch] {
  const numbers = new Float64Array(4 * maxBatchRecords);
  const names: Batch['names'] = {};
  const notices = new Map<string | number, Batch['notices'][number]>();
  const zoneSites = new Map<string, Notice>();
  let at = 0;

  const writer: Writer = {
    numbers,
    reserve: (records) => at + 4 * records <= numbers.length,
    add(kind) {
      numbers[at] = kind;
      return (at += 4) - 3;
    },
    publish: onFrame,
    send(notice, key = '') {
      const slot = notices.size < maxBatchNotices ? notices.size : notice.type + key;
      if (notice.type === 'zone') zoneSites.set(key, notice);
      notices.delete(slot);
      notices.set(slot, [at, JSON.stringify(notice)]);
    },
    warn: (message) => writer.send({ type: 'warning', message }),
    text: (id, name) => (names[id] = name),
  };
  const timer = new TrackTimer(writer, gameOriginMs);

  const take: TakeBatch = (isNewListener) => {
    if (isNewListener) zoneSites.forEach((notice, key) => writer.send(notice, key));
    timer.flush();
    if (!at && !notices.size) return;
    const records = [...numbers.subarray(0, at)];
    const batch: Batch = { type: 'batch', thread, names, records, notices: [...notices.values()] };
    at = 0;
    notices.clear();
    return JSON.stringify(batch);
  };
  return [timer, take];
}
