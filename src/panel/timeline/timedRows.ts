/** Lays out what was timed, rather than sampled, as rows of boxes: frames, GPU time, zones and spans. */
import type { Zone } from '../../../protocol/messages';
import { nest } from '../../frames/analysis/zones';
import { stuckAt } from '../../frames/functions';
import type { History } from '../../frames/history/history';
import { unpackZones } from '../../frames/history/pageZones';
import type { Timeline } from '../../frames/history/timeline';
import type { Range } from '../../frames/range';
import { spanName } from '../../frames/analysis/spanNames';
import { isSlow } from '../../frames/slowFrame';
import type { Boxes } from './boxes';
import type { BoxKind, BoxRow } from './messages';
import { maxLaneDepth } from './sampleRows';

export function frameRow(history: History, boxes: Boxes): BoxRow {
  const { timeline } = history;
  const row: BoxRow = [];
  for (const index of framesTouching(timeline, boxes.covered)) {
    const [startMs, durationMs] = [timeline.startAt(index), timeline.durationAt(index)];
    const wasSlow = isSlow(
      durationMs - timeline.overheadAt(index),
      history.runAt(startMs)?.budgetMs ?? Infinity,
    );
    const [kind, text]: [BoxKind, string] = timeline.isHitch(index)
      ? ['hitch', 'Hitch']
      : wasSlow
        ? ['slow', 'Slow frame']
        : ['frame', 'Frame'];
    boxes.add(row, startMs, startMs + durationMs, { kind, text });
  }
  return row;
}

/** Senders say how long the GPU took, but not when it began, so each box starts with its frame. */
export function gpuRow({ timeline }: History, boxes: Boxes): BoxRow {
  const row: BoxRow = [];
  for (const index of framesTouching(timeline, boxes.covered)) {
    const [startMs, durationMs, gpuMs] = [
      timeline.startAt(index),
      timeline.durationAt(index),
      timeline.gpuAt(index),
    ];
    if (!gpuMs) continue;
    const ms = gpuMs > durationMs ? gpuMs : undefined;
    boxes.add(row, startMs, startMs + Math.min(gpuMs, durationMs), { kind: 'gpu', text: 'GPU', ms });
  }
  return row;
}

/** One row for each depth of nesting. */
export function zoneRows(history: History, track: Timeline, boxes: Boxes): BoxRow[] {
  const rows: BoxRow[] = [];
  for (const index of framesTouching(track, boxes.covered)) {
    const startMs = track.startAt(index);
    // A hitch keeps its zones after the frames around it have lost theirs.
    const ofHitch =
      track === history.timeline && track.isHitch(index) ? history.frame(index)?.zones : undefined;
    const zones: Zone[] = unpackZones(ofHitch ?? track.zonesAt(index));
    for (const { name, offsetMs, durationMs, depth } of nest(zones)) {
      if (depth >= maxLaneDepth) continue;
      const label = { kind: 'zone', text: name, site: history.zoneSites.get(name) } as const;
      boxes.add((rows[depth] ??= []), startMs + offsetMs, startMs + offsetMs + durationMs, label);
    }
  }
  return rows.filter((row) => row.length > 0);
}

/** Callbacks, collections, stalls and the browser's work. A span that lies inside another is in the row below it. */
export function spanRows({ spans }: History, boxes: Boxes): BoxRow[] {
  const rows: BoxRow[] = [];
  const endsMs: number[] = [];
  for (const { subject, fromMs, toMs } of spans.in(boxes.covered)) {
    const middleMs = (fromMs + toMs) / 2;
    let depth = 0;
    while (depth < maxLaneDepth - 1 && endsMs[depth] > middleMs) depth++;
    endsMs[depth] = toMs;
    const label = {
      kind: spanKinds[subject.kind] ?? 'work',
      text: spanName(subject),
      site: stuckAt(subject.calls ?? []),
    };
    boxes.add((rows[depth] ??= []), fromMs, toMs, label);
  }
  return rows.filter((row) => row.length > 0);
}

const spanKinds: Partial<Record<string, BoxKind>> = {
  gc: 'garbage',
  callback: 'callback',
  gpu: 'wait',
  system: 'wait',
};

function* framesTouching(track: Timeline, { fromMs, toMs }: Range): Generator<number> {
  const last = track.indexAt(toMs);
  for (let index = Math.max(track.indexAt(fromMs), track.firstIndex); index <= last; index++) yield index;
}
