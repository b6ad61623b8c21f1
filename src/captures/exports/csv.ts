import Papa from 'papaparse';
import { unpackZones } from '../../frames/history/pageZones';
import type { Range } from '../../frames/range';
import type { Session } from '../../frames/session/session';
import type { Run } from '../../frames/history/axis';
import { zoneTalliesOf } from '../../frames/analysis/zones';
import { plural } from '../../frames/format';
import { maxDetailColumns, maxMarksPerCell } from '../limits';
import { type ExportedFrame, framesOf, marksOf, runsOf } from './frames';

type Cell = string | number | undefined;

const frameColumns = [
  'frame',
  'start_ms',
  'frame_time_ms',
  'work_ms',
  'hitch',
  'cause',
  'cause_at',
  'marks',
  'gap_before',
  'game',
  'target_fps',
];

/** A column that only some sources fill. */
type Extra = [name: string, cellOf: (frame: ExportedFrame, begun?: Run) => Cell];

/** One row for each frame. `game` and `target_fps` are filled in where a run begins. */
export function* csvOf(session: Session, range: Range, warn: (message: string) => void): Generator<string> {
  const extras = extraColumns(session, range);
  const details = detailColumns(session, range);
  const leftOut = details.splice(maxDetailColumns).length;
  if (leftOut > 0) {
    warn(
      `Left out ${plural(leftOut, 'column')} of zones and counters, past the limit of ${maxDetailColumns}. A trace has them all.`,
    );
  }
  const gaps = new Map(session.gaps.map((gap) => [gap.nextIndex, gap.reason]));
  const runs = [...session.runs];
  const marks = marksOf(session, range).reverse();
  yield line([...frameColumns, ...extras.map(([name]) => name), ...details]);

  let number = 0;
  let run: Run | undefined;
  for (const frame of framesOf(session, session.timeline, range)) {
    const previousRun = run;
    while (runs.length > 0 && (!run || runs[0].firstIndex <= frame.index)) run = runs.shift();
    const begun = run === previousRun ? undefined : run;
    const labels: string[] = [];
    while (marks.length > 0 && (frame.isLast || marks[marks.length - 1].atMs < frame.untilMs))
      labels.push(marks.pop()!.label);
    const values = details.length > 0 ? detailValues(session, frame) : undefined;
    yield line([
      ++number,
      rounded(frame.startMs),
      frame.durationMs,
      frame.workMs,
      Number(frame.isHitch),
      frame.cause,
      frame.causeAt,
      listed(labels),
      gaps.get(frame.index),
      begun?.hello.name,
      begun && Number((1000 / begun.budgetMs).toPrecision(12)),
      ...extras.map(([, cellOf]) => cellOf(frame, begun)),
      ...details.map((column) => values?.get(column)),
    ]);
  }
}

function extraColumns(session: Session, range: Range): Extra[] {
  const { timeline } = session;
  const extras = new Map<string, Extra[1]>();
  timeline.eachPage(timeline.spanOf(range), (page) => {
    if (page.gpu) extras.set('gpu_ms', (frame) => frame.gpuMs);
    if (page.overheads) extras.set('overhead_ms', (frame) => frame.overheadMs || undefined);
    if (page.displayedPlusOne) extras.set('displayed', (frame) => frame.displayed);
  });
  if (runsOf(session, range).some(({ notes }) => notes.doubt)) {
    extras.set('timing', (_, begun) => begun?.notes.doubt?.timing);
    extras.set('timing_warning', (_, begun) => begun?.notes.doubt?.message);
  }
  return [...extras];
}

function detailColumns(session: Session, range: Range): string[] {
  const { timeline } = session;
  const counters = new Set<string>();
  // A page may also hold the frames of another run, whose counters have no value in these.
  timeline.eachPage(timeline.spanOf(range), (page, from, to) => {
    for (const [name, { values }] of page.counters)
      if (values.subarray(from, to).some((value) => !Number.isNaN(value))) counters.add(counterColumn(name));
  });
  const zones = zoneTalliesOf(session, range).map(({ name, thread }) => zoneColumn(name, thread));
  return [...counters, ...zones];
}

/** Another thread's zones count towards the frame in which their own frame starts. */
function detailValues(session: Session, frame: ExportedFrame): Map<string, number> {
  const values = new Map(frame.counters.map(([name, value]) => [counterColumn(name), value]));
  const add = (column: string, ms: number) => values.set(column, rounded((values.get(column) ?? 0) + ms));
  for (const [name, , ms] of frame.zones) add(zoneColumn(name), ms);
  for (const [thread, track] of session.threads) {
    for (
      let index = track.indexFrom(frame.startMs), end = track.indexFrom(frame.untilMs);
      index < end;
      index++
    ) {
      for (const [name, , ms] of unpackZones(track.zonesAt(index))) add(zoneColumn(name, thread), ms);
    }
  }
  return values;
}

function zoneColumn(name: string, thread?: string): string {
  return `zone ${thread === undefined ? '' : `${thread}/`}${name} (ms)`;
}

function counterColumn(name: string): string {
  return `counter ${name}`;
}

function listed(labels: string[]): string | undefined {
  const more = labels.length - maxMarksPerCell;
  return (
    [...labels.slice(0, maxMarksPerCell), ...(more > 0 ? [`and ${more} more`] : [])].join(' | ') || undefined
  );
}

function rounded(ms: number): number {
  return Math.round(ms * 1e6) / 1e6;
}

function line(cells: Cell[]): string {
  return (
    cells.map((cell) => (typeof cell === 'string' ? Papa.unparse([[inert(cell)]]) : cell)).join(',') + '\n'
  );
}

/** An apostrophe keeps a formula text, also after a semicolon, where some locales begin a new cell. */
function inert(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ').replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
}
