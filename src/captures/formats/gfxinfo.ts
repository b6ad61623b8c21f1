import { LineSplitter } from '../../../protocol/lines';
import { plural } from '../../frames/format';
import { toMs } from '../../frames/units';
import { maxRowLength } from '../limits';
import { bare, kinds, type Present } from '../presents/present';
import { PresentTargets } from '../presents/surfaces';
import type { Reader, ReadResult, ReadOptions, Sink } from '../reader';
import { isFrameTime } from '../series';
import { ColumnNames } from '../table/columns';

const header = /^\W*flags\b.*\bintended[ _-]?vsync\b/im;
const processLine = /Graphics info for pid (\d+) \[(.+)\]/;
const windowLine = /^\W*(?:Window: )?([\w.]+\/[\w.$]+|[^/]+(?=\/android\.view\.ViewRootImpl))/;

/** Android says to pass over the first frame of a new layout (1), and one that it skipped (8). */
const outlierFlags = 0b1001;

/** An app that begins no frame for this long after finishing one had nothing to draw. */
const minRestMs = 100;

interface Drawn {
  startMs: number;
  /** From the start until the frame was finished. */
  ownMs: number;
  cpuMs: number;
  isOutlier: boolean;
}

/** What is known of one window, which may come again in later dumps. */
interface AndroidWindow {
  name: string;
  last?: Drawn;
  lastFrameMs: number;
  followsRest: boolean;
  /** Whether the dump being read has a frame that the one before it had too. */
  overlaps: boolean;
}

export function isGfxinfo(head: string): boolean {
  return head.includes('---PROFILEDATA---') || header.test(head);
}

/**
 * The output of `adb shell dumpsys gfxinfo PACKAGE framestats`, or of several such calls one after another.
 * A frame lasts from its `IntendedVsync` to the next. `FrameInterval` is only the display's period.
 */
export class GfxinfoReader implements Reader {
  private readonly lines = new LineSplitter(
    maxRowLength,
    (line) => this.read(line),
    () => this.damaged++,
  );
  private readonly surfaces: PresentTargets;
  private readonly windows = new Map<string, AndroidWindow>();
  private process = { id: '', name: '' };
  private windowName = '';
  private table?: { window: AndroidWindow; delimiter: string; width: number; columns: ColumnNames };
  private outliers = 0;
  private damaged = 0;

  constructor(fileName: string, options: ReadOptions, sink: Sink) {
    this.surfaces = new PresentTargets(fileName, options, sink);
  }

  push(text: string): void {
    this.lines.push(text);
  }

  finish(): ReadResult {
    const rest = this.lines.takeRest();
    // Android ends the header and every row with a comma, so a row without one was cut off in its last cell.
    const isCutOff = this.table?.columns.keys.at(-1) === '' && /^\W?\s*\d.*\d$/.test(rest);
    if (isCutOff) this.damaged++;
    else this.read(rest);
    for (const window of this.windows.values()) this.breakOff(window);
    const reading = this.surfaces.finish();
    const counts = [
      [this.outliers, `Left out ${plural(this.outliers, 'frame')} that Android flags as outliers.`],
      [this.damaged, `Skipped ${plural(this.damaged, 'row')} that is cut off or damaged.`],
    ] as const;
    const warnings = [...reading.warnings, ...counts.flatMap(([count, text]) => (count > 0 ? [text] : []))];
    return { ...reading, format: 'Android gfxinfo', warnings };
  }

  private read(line: string): void {
    if (this.table && /^\W?\s*\d/.test(line)) return this.readRow(this.table, line);
    if (header.test(line)) return this.beginTable(line);
    if (/\p{L}/u.test(line)) this.table = undefined;
    const process = processLine.exec(line);
    if (process) [this.process, this.windowName] = [{ id: process[1], name: process[2] }, ''];
    else if (/ViewRootImpl@|^\W*Window: /.test(line))
      this.windowName = windowLine.exec(line)?.[1] ?? this.windowName;
  }

  private beginTable(line: string): void {
    const delimiter = /[,;\t|]/.exec(line)?.[0] ?? ',';
    const columns = new ColumnNames(line.split(delimiter));
    const name = this.windowName || this.process.name;
    const key = `${this.process.id}\n${name}`;
    const window = this.windows.get(key) ?? {
      name: key,
      lastFrameMs: 0,
      followsRest: false,
      overlaps: false,
    };
    window.overlaps = false;
    this.table = { window, delimiter, width: columns.keys.findLastIndex(Boolean) + 1, columns };
  }

  private readRow({ window, delimiter, width, columns }: NonNullable<typeof this.table>, line: string): void {
    const cells = line.split(delimiter);
    const numberOf = (key: string) => Number(cells[columns.keys.indexOf(key)]?.replaceAll('"', '') || NaN);
    const [startMs, vsyncMs, swapMs, endMs] = ['intendedvsync', 'vsync', 'swapbuffers', 'framecompleted'].map(
      (key) => toMs(numberOf(key), 'ns'),
    );
    if (cells.length < width || !(startMs > 0)) {
      this.damaged++;
      return this.breakOff(window);
    }
    // A frame that is still being drawn has no end, or the largest number.
    const ownMs = isFrameTime(endMs - startMs) ? endMs - startMs : 0;
    const isOutlier = (numberOf('flags') & outlierFlags) !== 0;
    this.windows.set(window.name, window);
    this.add(window, { startMs, ownMs, cpuMs: swapMs - (vsyncMs || startMs), isOutlier });
  }

  private add(window: AndroidWindow, next: Drawn): void {
    const { last } = window;
    if (last && next.startMs <= last.startMs) return void (window.overlaps = true);
    if (next.isOutlier) this.outliers++;
    const frameMs = last ? Math.round(1e6 * (next.startMs - last.startMs)) / 1e6 : NaN;
    // A dump holds 120 frames, so between two that do not overlap some may be missing.
    const mayMiss = !window.overlaps && frameMs > 1.5 * window.lastFrameMs;
    if (!last || last.isOutlier || mayMiss || frameMs - last.ownMs > minRestMs) this.breakOff(window);
    else this.emit(window, last, frameMs);
    window.last = next;
    window.overlaps = true;
  }

  /** No next frame says when the last one ended, so it counts only if it ran for longer than the one before. */
  private breakOff(window: AndroidWindow): void {
    const { last, lastFrameMs } = window;
    if (last && !last.isOutlier && last.ownMs > Math.max(lastFrameMs, 1000 / 60))
      this.emit(window, last, last.ownMs);
    if (last) window.last = { ...last, isOutlier: true };
    window.followsRest = true;
  }

  private emit(window: AndroidWindow, { startMs, cpuMs }: Drawn, frameMs: number): void {
    const present: Present = bare(startMs, frameMs);
    if (cpuMs <= frameMs) present.cpuMs = cpuMs;
    if (window.followsRest) present.kind = kinds.afterRest;
    window.followsRest = false;
    window.lastFrameMs = frameMs;
    const [processId, application] = window.name.split('\n');
    this.surfaces.add(application, processId, '', present);
  }
}
