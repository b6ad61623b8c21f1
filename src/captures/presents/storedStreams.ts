import { sources } from '../../frames/stream/sources';
import { Feed } from '../feed';
import type { ReadResult, Sink, Stream } from '../reader';
import { checkFrameCount } from '../series';
import { PresentFrames } from './frames';
import { kinds, type Present, PresentLog, type PresentTarget } from './present';
import * as programs from './programs';

/** A stream that is briefer than this is a flash, and hardly a program that draws. */
const minLasting = { ms: 500, frames: 10 };

/** Fewer frames a second are a blinking cursor or a clock. */
const minRivalFps = 5;

/** A swap chain that was silent while another of its process drew this much has been given up. */
const minTakeover = { ms: 1000, rows: 30 };

/** The last present of one swap chain may complete after the first of the next: in ms, or else in rows. */
const maxOverlap = 2;

const rowsPerStep = 64;

/** Rows [from, to) of one surface, which came with no long break. */
interface StoredStretch {
  surface: PresentTarget;
  log: PresentLog;
  from: number;
  to: number;
  frames: number;
  ms: number;
  /** Where the stretch begins, as a time if the file has a clock, and otherwise as a row number. */
  first: number;
  last: number;
}

/** Stretches that follow each other in one process. */
interface StoredLane {
  surface: PresentTarget;
  stretches: StoredStretch[];
  frames: number;
  ms: number;
}

/** Keeps the rows of every stream, since only the end of a file shows which is the game. */
export class StoredStreams implements programs.StreamPicker {
  private readonly stretches: StoredStretch[] = [];
  /** For each process, what its latest surface has drawn with no other in between. */
  private readonly streaks = new Map<string, { log?: PresentLog; rows: number; ms: number }>();
  private rows = 0;

  constructor(
    private readonly fileName: string,
    private readonly wanted: string | undefined,
    private readonly sink: Sink,
  ) {}

  open(surface: PresentTarget): (present: Present) => void {
    const log = new PresentLog();
    const process = programs.idOf({ ...surface, address: '' });
    const streak = this.streaks.get(process) ?? { rows: 0, ms: 0 };
    this.streaks.set(process, streak);
    let stretch: StoredStretch | undefined;
    return (present) => {
      checkFrameCount(++this.rows);
      if (streak.log !== log) {
        // A new swap chain may get the address of an old one.
        const wasGivenUp = streak.rows >= minTakeover.rows && streak.ms >= minTakeover.ms;
        if (wasGivenUp && stretch && stretch.frames >= programs.minJoinedRows) stretch = undefined;
        streak.log = log;
        streak.rows = streak.ms = 0;
      }
      const at = Number.isNaN(present.clockMs) ? this.rows : present.clockMs;
      if (!stretch) {
        stretch = { surface, log, from: log.length, to: 0, frames: 0, ms: 0, first: at, last: at };
        this.stretches.push(stretch);
      }
      log.push(present);
      stretch.to = log.length;
      stretch.last = Math.max(stretch.last, at);
      if (present.kind === kinds.generated) return;
      stretch.frames++;
      stretch.ms += present.frameMs;
      streak.rows++;
      streak.ms += present.frameMs;
    };
  }

  finish(): Omit<ReadResult, 'format'> {
    const lanes = lanesOf(this.stretches).sort((a, b) => rankOf(a) - rankOf(b) || b.frames - a.frames);
    const shown = this.wanted === undefined ? lanes.at(0) : this.pick(lanes, this.wanted);
    if (!shown) return { warnings: [], streams: [] };
    const streams = lanes.map((lane) => streamOf(lane, shown));
    const others = lanes.filter(
      (lane, index) =>
        lane !== shown && (streams[index].isRival || (rankOf(lane) === 0 && lane.ms >= minTakeover.ms)),
    );
    const warnings = addressesOf(shown) > 1 ? [programs.joinedNote] : [];
    if (this.wanted === undefined && others.length > 0) {
      warnings.push(
        programs.othersNote(
          shown.surface,
          others.map((lane) => lane.surface),
        ),
      );
    }
    return { steps: this.play(shown), warnings, streams, stream: idOf(shown) };
  }

  private pick(lanes: StoredLane[], wanted: string): StoredLane {
    const ofSurface = this.stretches.filter(({ surface }) => programs.idOf(surface) === wanted);
    const found =
      lanes.find((lane) => idOf(lane) === wanted) ??
      (ofSurface.length > 0
        ? laneOf(ofSurface)
        : lanes.find((lane) => programs.isCalled(lane.surface, wanted)));
    if (found) return found;
    throw programs.noSuchStream(wanted, lanes.map(idOf));
  }

  private *play({ surface, stretches }: StoredLane): Generator<void> {
    const feed = new Feed(surface.application || this.fileName, sources.tool, this.sink);
    const frames = new PresentFrames(feed);
    for (const [position, { log, from, to }] of stretches.entries()) {
      const before = stretches[position - 1];
      // The first frame at an address that is used again may be timed from its last use.
      const spansOther = from > 0 && before && before.log !== log && log.at(from).frameMs >= before.ms;
      for (let index = spansOther ? from + 1 : from; index < to; index++) {
        frames.add(log.at(index));
        if (index % rowsPerStep === 0) yield;
      }
    }
    frames.flush();
    feed.end();
  }
}

function lanesOf(stretches: readonly StoredStretch[]): StoredLane[] {
  const lanes: StoredStretch[][] = [];
  const byProcess = new Map<string, StoredStretch[][]>();
  for (const next of stretches) {
    const process = programs.idOf({ ...next.surface, address: '' });
    const own = byProcess.get(process) ?? [];
    byProcess.set(process, own);
    const lane =
      own.find((each) => each[each.length - 1].log === next.log) ??
      own
        .filter((each) => continues(next, each[each.length - 1]))
        .sort((a, b) => b[b.length - 1].frames - a[a.length - 1].frames)
        .at(0);
    if (lane) lane.push(next);
    else own.push(lanes[lanes.push([next]) - 1]);
  }
  return lanes.map(laneOf).filter(({ frames }) => frames > 0);
}

function continues(next: StoredStretch, last: StoredStretch): boolean {
  const isLongEnough = Math.min(next.frames, last.frames) >= programs.minJoinedRows;
  const overlap = maxOverlap * Math.max(1, last.ms / last.frames);
  return (
    isLongEnough && next.first >= last.last - overlap && programs.mayContinue(next.surface, last.surface)
  );
}

function laneOf(stretches: StoredStretch[]): StoredLane {
  const sum = (key: 'frames' | 'ms') => stretches.reduce((total, stretch) => total + stretch[key], 0);
  return { surface: stretches[0].surface, stretches, frames: sum('frames'), ms: sum('ms') };
}

function addressesOf({ stretches }: StoredLane): number {
  return new Set(stretches.map(({ log }) => log)).size;
}

function idOf(lane: StoredLane): string {
  const more = addressesOf(lane) - 1;
  return programs.idOf(lane.surface) + (more > 0 ? `+${more}` : '');
}

function lasts({ ms, frames }: StoredLane): boolean {
  return ms >= minLasting.ms && frames >= minLasting.frames;
}

/** The lower a lane's rank, the likelier that lane is the game. */
function rankOf(lane: StoredLane): number {
  if (programs.isCompositor(lane.surface)) return 2;
  return programs.isDesktop(lane.surface) || !lasts(lane) ? 1 : 0;
}

function streamOf(lane: StoredLane, shown: StoredLane): Stream {
  const { surface, frames, ms } = lane;
  const more = addressesOf(lane) - 1;
  const address = (surface.address || '?') + (more > 0 ? ` and ${more} after it` : '');
  const drewThroughout = lasts(lane) && ms >= shown.ms / 2 && frames >= (minRivalFps * ms) / 1000;
  return {
    id: idOf(lane),
    label: `${surface.application || 'unnamed'} (process ${surface.processId || '?'}, swap chain ${address})`,
    application: surface.application,
    frames,
    isRival:
      drewThroughout && !programs.isCompositor(surface) && !programs.isSameProcess(surface, shown.surface),
  };
}
