import { advice } from '../../frames/advice';
import { CaptureError, excerpt } from '../error';
import type { CaptureTable, ValueOf } from '../table/format';
import { refuseSummaryColumns, summaryError } from './notCaptures';

/** What has been made of a table that no tool's header vouches for. */
export interface Guess {
  column: number;
  frameMsOf: ValueOf;
  /** The column's name does not say that it is about frames, or it has none. */
  isVague: boolean;
  hasUnit: boolean;
  /** The table has a clock or frame numbers. */
  isOrdered: boolean;
}

const statistic =
  /^(avg|average|mean|median|min|max|p\d\d|stddev|totalframes)|(percentile|low|lows|avg|mean|min|max)(fps|ms)?$/;
const aboutFrames = /fps|frame|percentile|\dlow|^(avg|average|mean|median|min|max|p\d\d)(ms)?$/;

const maxSummaryRows = 30;

/** With fewer rows than this, a vague column is believed only if it states its unit. */
const minVagueRows = 8;

/** The slowest that a game is taken to run on a guess: with the unit stated, and without. */
const maxFrameMs = { stated: 400, guessed: 200 };

/** A frame is usually within this factor of the one before it, or under uneven pacing of the one before that. */
const maxUsualChange = 1.6;

const minShareLikeFrames = 0.6;

/** Refuses a summary. A column with a vague name, such as `duration`, is believed if most rows look like frames. */
export function checkBelievable(table: CaptureTable, guess: Guess): void {
  const { columns, firstRows } = table;
  const timesMs = firstRows.map(guess.frameMsOf).filter((ms) => ms > 0);
  const isUnorderedAndShort = !guess.isOrdered && timesMs.length < maxSummaryRows;
  const hasStatistics = columns.keys.some((key) => statistic.test(key) && aboutFrames.test(key));
  const hasNames = guess.column > 0 && namesEachRow(table);
  if (guess.isVague || isUnorderedAndShort) refuseSummaryColumns(columns);
  if (isUnorderedAndShort && (hasStatistics || (hasNames && !guess.isVague))) throw summaryError();
  if (!guess.isVague || timesMs.length === 0) return;

  const hasEnough = timesMs.length >= (guess.hasUnit ? 2 : minVagueRows);
  const longestMs = guess.hasUnit ? maxFrameMs.stated : maxFrameMs.guessed;
  const frames = timesMs.filter((ms, index) => ms <= longestMs && hovers(timesMs, index)).length;
  if (hasEnough && !hasNames && frames >= minShareLikeFrames * timesMs.length) return;
  const name = columns.names.at(guess.column);
  throw new CaptureError(
    `The file is not a capture: ${name ? `its column ${excerpt(name)}` : 'its column of numbers'} does not look like ` +
      'frame times, which are many, short, much like their neighbours and have no names. ' +
      `If it does hold frame times, name it "frame_time_ms", ${advice('orGiveUnit')}`,
  );
}

/** Whether a time is near those before it, and is not the end of a climb, as each value of a clock or a count is. */
function hovers(timesMs: number[], index: number): boolean {
  const [ms, ...before] = [0, 1, 2, 3].map((back) => (timesMs[index - back] as number | undefined) ?? NaN);
  const isFar = (other: number) => ms >= maxUsualChange * other || other >= maxUsualChange * ms;
  const climbs = ms > before[0] && before[0] > before[1] && before[1] > before[2];
  return !climbs && !(isFar(before[0]) && isFar(before[1]));
}

/** Whether the first column gives nearly every row words of its own, as a list of songs, tests or metrics does. */
function namesEachRow({ firstRows }: CaptureTable): boolean {
  const words = firstRows.map((row) => row[0].replace(/[^\p{L}]/gu, ''));
  return firstRows.length > 1 && new Set(words.filter(Boolean)).size > 0.6 * firstRows.length;
}
