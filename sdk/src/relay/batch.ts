import {
  counterRecord,
  droppedRecord,
  frameRecord,
  openRing,
  ringBytes,
  zoneRecord,
  zonesDroppedRecord,
} from '../core/ring';
import { toName } from '../core/track';
import { RingWriter } from '../core/writer';
import { maxCounters, maxLineLength, maxZoneNames } from '../../../protocol/limits';
import { maxBatchRecords } from '../../../protocol/page';
import { isFields } from '../../../protocol/parse';
import { createEncoder } from '../server/encoder';

const recordKinds: unknown[] = [frameRecord, zoneRecord, counterRecord, droppedRecord, zonesDroppedRecord];

/** The encoder reads from a ring, so each batch is copied into this one. All pages share it, since encoding empties it. */
const ring = openRing(new ArrayBuffer(ringBytes(2 * maxBatchRecords)));
const writer = new RingWriter(ring);

/** The lines that a page's `Batch` stands for, in order. They are still the page's word, and need parsing. */
export function linesOfBatch({ thread, names, records, notices }: Record<string, unknown>): string[] {
  if (!isFields(names) || !Array.isArray(records) || !Array.isArray(notices)) return [];
  const lines: string[] = [];
  const addLine = (line: string) => line && line.length <= maxLineLength && lines.push(line);
  const encode = createEncoder(
    ring,
    { frames: (text) => text.split('\n').forEach(addLine), notice: addLine },
    typeof thread === 'string' ? toName(thread) : undefined,
  );
  for (let id = 1; id <= maxZoneNames + maxCounters; id++) {
    const name = names[id];
    if (typeof name === 'string') writer.text(id, toName(name));
  }

  const end = Math.min(records.length, 4 * maxBatchRecords);
  // JSON has turned NaN into null.
  const numberAt = (index: number) => (typeof records[index] === 'number' ? records[index] : NaN);
  let at = 0;
  const encodeUpTo = (to: number) => {
    for (; at < Math.min(to, end); at += 4) {
      if (recordKinds.includes(records[at]))
        writer.numbers.set([at + 1, at + 2, at + 3].map(numberAt), writer.add(numberAt(at)));
    }
    writer.publish();
    encode();
  };
  for (const notice of notices) {
    if (!Array.isArray(notice) || typeof notice[0] !== 'number' || typeof notice[1] !== 'string') continue;
    encodeUpTo(notice[0]);
    addLine(notice[1]);
  }
  encodeUpTo(end);
  return lines;
}
