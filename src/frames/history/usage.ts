import type { Range } from '../range';
import { median } from '../search';
import type { Measure } from './measures';
import type { Timeline } from './timeline';

/** What the system's clocks say of the game's thread over a stretch of time. */
export interface UsageStretch extends Range {
  cpuMs: number;
  /** The time for which the thread was ready to run, but had no core. */
  readyMs: number;
}

/** A frame's part of a stretch. */
interface Overlap {
  index: number;
  ms: number;
  /** How much of that lies in the frame's work, or all of it if the frame gives none. */
  workMs: number;
  /** How much longer the whole frame is than those before it. */
  lateMs: number;
  isLate: boolean;
}

/** These many frames before a stretch say how long a frame usually is. */
const recentFrames = 15;

/** A frame that is this much longer than usual may have used the processor in an unusual way. */
const lateFactor = 1.15;

/** How quickly the usual load follows a change. */
const loadGain = 0.2;

/**
 * Shares the readings of a thread's clocks among frames. A sender reads them from another thread, so a stretch
 * may hold several frames. The frames of usual length are taken to have run as usual, and the late ones get the rest.
 */
export class UsageSharer {
  /** The processor time for each ms of work, in stretches with no late frame. */
  private usualLoad?: number;
  /** The median length of the `frames` frames before `index`. */
  private usualFrame?: { index: number; frames: number; ms: number };

  constructor(private readonly timeline: Timeline) {}

  add(stretch: UsageStretch): void {
    const overlaps = this.overlapsOf(stretch);
    // What the thread did during a gap belongs to no frame.
    const inFrames = sum(overlaps, ({ ms }) => ms) / (stretch.toMs - stretch.fromMs);
    if (!(inFrames > 0)) return;
    for (const { index, ms } of overlaps) this.timeline.addMeasure('clocked', index, ms);
    this.shareReady(overlaps, stretch.readyMs * inFrames);
    this.shareCpu(overlaps, stretch.cpuMs * inFrames);
  }

  /** The system counts a wait for a core when it ends, so a frame may get more of it than its part of the stretch. */
  private shareReady(overlaps: Overlap[], readyMs: number): void {
    const has = (index: number) => this.timeline.measureAt('ready', index);
    const room = ({ index }: Overlap) => this.timeline.durationAt(index) - has(index);
    const wishes = [({ index, lateMs }: Overlap) => lateMs - has(index), ({ ms }: Overlap) => ms, room];
    for (const wish of wishes) readyMs -= this.share('ready', overlaps, readyMs, wish);
  }

  private shareCpu(overlaps: Overlap[], cpuMs: number): void {
    const workMs = sum(overlaps, (overlap) => overlap.workMs);
    const hasLate = overlaps.some(({ isLate }) => isLate);
    if (!hasLate && workMs > 0) {
      const load = Math.min(cpuMs / workMs, 1);
      this.usualLoad = (this.usualLoad ?? load) * (1 - loadGain) + load * loadGain;
    }
    const load = hasLate ? (this.usualLoad ?? 1) : 1;
    const before = overlaps.map(({ index }) => this.timeline.measureAt('cpu', index));
    const room = ({ index, ms }: Overlap, at: number) =>
      ms - this.timeline.measureAt('cpu', index) + before[at];
    const wishes = [
      ({ isLate, workMs }: Overlap) => (isLate ? 0 : load * workMs),
      (overlap: Overlap, at: number) => (overlap.isLate ? room(overlap, at) : 0),
      room,
    ];
    for (const wish of wishes) cpuMs -= this.share('cpu', overlaps, cpuMs, wish);
  }

  /** Grants each frame its wish, or the same share of it if `ms` is too little. Returns how much was given. */
  private share(
    measure: Measure,
    overlaps: Overlap[],
    ms: number,
    wish: (overlap: Overlap, at: number) => number,
  ): number {
    if (ms <= 0) return 0;
    const wishes = overlaps.map((overlap, at) => Math.max(wish(overlap, at), 0));
    const wishedMs = sum(wishes, (wished) => wished);
    const granted = Math.min(ms / wishedMs, 1);
    overlaps.forEach(({ index }, at) => this.timeline.addMeasure(measure, index, granted * wishes[at]));
    return granted * wishedMs;
  }

  private overlapsOf(stretch: Range): Overlap[] {
    const { timeline } = this;
    const overlaps: Overlap[] = [];
    let usualMs: number | undefined;
    timeline.eachOverlap(stretch, (index, fromMs, toMs) => {
      usualMs ??= this.usualMsBefore(index);
      const durationMs = timeline.durationAt(index);
      const workMs = Math.max(Math.min(toMs, timeline.workEndAt(index)) - fromMs, 0);
      const isLate = durationMs > lateFactor * usualMs;
      overlaps.push({ index, ms: toMs - fromMs, workMs, lateMs: durationMs - usualMs, isLate });
    });
    return overlaps;
  }

  /** Sorting for every stretch would be slow, so a median is kept until its frames have all been replaced. */
  private usualMsBefore(index: number): number {
    const { timeline } = this;
    if (!this.usualFrame || Math.abs(index - this.usualFrame.index) >= this.usualFrame.frames) {
      const from = Math.max(index - recentFrames, timeline.firstIndex);
      const frames = Math.max(index - from, 1);
      const ms = median(new Float64Array(frames).map((_, at) => timeline.durationAt(from + at)));
      this.usualFrame = { index, frames, ms };
    }
    return this.usualFrame.ms;
  }
}

function sum<Item>(items: readonly Item[], of: (item: Item) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}
