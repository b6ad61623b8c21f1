import { gpuFigure } from '../session/assess';
import { groupByCause } from '../account/causeGroups';
import type { Session } from '../session/session';
import { zoneRowsOf } from '../analysis/zones';
import { pageFrames } from '../limits';
import type { Range } from '../range';
import type { Sliced } from '../sliced';
import { portableKey } from './portableKey';

export const blockCount = 32;

/** Frame times are counted in bins this far apart, which is fine enough to measure noise with. */
const binRatio = 1.01;
const smallestBinMs = 1e-3;

/** What resampling needs to know of a stretch of neighbouring frames. */
export interface Block {
  frames: number;
  sumMs: number;
  hitches: number;
  gpuP50Ms?: number;
  /** From the fastest bin to the slowest. */
  binFrames: Float64Array;
  binSumsMs: Float64Array;
  zones: Map<string, { name: string; thread?: string; frames: number; sumMs: number }>;
  causes: Map<string, { label: string; isKnown: boolean; hitches: number }>;
}

/** Cuts a range into blocks of equal numbers of frames, visiting each frame once. */
export function* blocksOf(session: Session, range: Range, minMs: number, maxMs: number): Sliced<Block[]> {
  const { timeline } = session;
  const lowMs = Math.max(minMs, smallestBinMs);
  const binsPerLog = 1 / Math.log(binRatio);
  const binOf = (ms: number) => (ms > lowMs ? Math.floor(Math.log(ms / lowMs) * binsPerLog) : 0);
  const bins = binOf(maxMs) + 1;
  const [from, to] = timeline.spanOf(range);
  const edge = (position: number) => from + Math.floor(((to - from) * position) / blockCount);

  const blocks: Block[] = [];
  for (let position = 0; position < blockCount; position++) {
    const block: Block = {
      frames: 0,
      sumMs: 0,
      hitches: 0,
      binFrames: new Float64Array(bins),
      binSumsMs: new Float64Array(bins),
      zones: new Map(),
      causes: new Map(),
    };
    const end = edge(position + 1);
    // A live game's oldest frames may have been let go since the work began.
    const first = Math.max(edge(position), timeline.firstIndex);
    if (first < end)
      addDetail(block, session, { fromMs: timeline.startAt(first), toMs: timeline.startAt(end - 1) });
    for (let index = first; index < end; index += pageFrames) {
      timeline.eachPage([index, Math.min(index + pageFrames, end)], (page, fromSlot, toSlot) => {
        block.frames += toSlot - fromSlot;
        block.sumMs += page.sumMs(fromSlot, toSlot);
        block.hitches += page.countHitches(fromSlot, toSlot);
        for (const ms of page.durations.values.subarray(fromSlot, toSlot)) {
          const bin = binOf(ms);
          block.binFrames[bin]++;
          block.binSumsMs[bin] += ms;
        }
      });
      yield;
    }
    blocks.push(block);
  }
  return blocks;
}

function addDetail(block: Block, session: Session, range: Range): void {
  for (const { name, thread, frames, meanMs } of zoneRowsOf(session, range)) {
    block.zones.set(JSON.stringify([thread, name]), { name, thread, frames, sumMs: meanMs * frames });
  }
  block.gpuP50Ms = gpuFigure(session.timeline, range).gpuP50Ms;
  const { root } = (session.runAt(range.toMs) ?? session).hello;
  for (const { key, label, cause, hitches } of groupByCause(session.causes.in(range))) {
    const portable = portableKey(key, root);
    const before = block.causes.get(portable)?.hitches ?? 0;
    block.causes.set(portable, { label, isKnown: cause !== undefined, hitches: before + hitches });
  }
}
