import { advice } from '../../frames/advice';
import { CaptureError, excerpt } from '../error';
import type { Table, ValueOf } from '../table/format';
import { refuseSummaryColumns, summaryError } from './notCaptures';

/** What has been made of a table that no tool's header vouches for. */
export interface Guess {
  column: number;
  frameMsOf: ValueOf;
  /** The column's name does not say that it is about frames, or it has none. */
  isVague: boolean;
  hasUnit: boolean;
  /** It has a clock or frame numbers. */
  isOrdered: boolean;
}

const statistic =
  /^(avg|average|mean|median|min|max|p\d\d|stddev|totalframes)|(percentile|low|lows|avg|mean|min|max)(fps|ms)?$/;
const aboutFrames = /fps|frame|percentile|\dlow|^(avg|average|mean|median|min|max|p\d\d)(ms)?$/;

const maxSummaryRows = 30;
const minVagueRows = 8;

/** The slowest that a game is taken to run on a guess: with the unit stated, and without. */
const maxUsualMs = { stated: 400, guessed: 200 };

/** Of most frames, each is within this factor of the one before, or of the one before that. */
const maxUsualChange = 1.6;

/** Refuses a table of summaries, or of other things that take time. */
export function checkBelievable(table: Table, guess: Guess): void {
  const { columns, sample } = table;
  const timesMs = sample.map(guess.frameMsOf).filter((ms) => ms > 0);
  const isShort = timesMs.length < maxSummaryRows;
  if (guess.isVague || (isShort && !guess.isOrdered)) refuseSummaryColumns(columns);
  const hasStatistics = columns.keys.some((key) => statistic.test(key) && aboutFrames.test(key));
  const hasNames = guess.column > 0 && namesEachRow(table);
  if (!guess.isOrdered && isShort && (hasStatistics || (hasNames && !guess.isVague))) throw summaryError();
  const doubt = guess.isVague && timesMs.length > 0 && whyDoubtful(timesMs, guess, hasNames);
  if (!doubt) return;
  const name = columns.names.at(guess.column);
  throw new CaptureError(
    `The file is not a capture: ${name ? `its column ${excerpt(name)}` : 'its column of numbers'} ${doubt}. ` +
      `If it does hold frame times, name it "frame_time_ms", ${advice('orGiveUnit')}`,
  );
}

function whyDoubtful(timesMs: number[], { hasUnit }: Guess, hasNames: boolean): string | undefined {
  if (hasNames) return 'is of things that each have a name';
  if (timesMs.length < minVagueRows)
    return hasUnit && timesMs.length > 1
      ? tooSlow(timesMs, hasUnit)
      : 'has too few rows to be taken for frames';
  const share = (holds: (ms: number, index: number) => boolean) =>
    timesMs.filter(holds).length / timesMs.length;
  if (share((ms, index) => !(ms <= timesMs[index - 1])) > 0.95)
    return 'keeps rising, like a clock or a count';
  const isNear = (ms: number, other = ms) => ms < maxUsualChange * other && other < maxUsualChange * ms;
  if (share((ms, index) => isNear(ms, timesMs[index - 1]) || isNear(ms, timesMs[index - 2])) < 0.7) {
    return 'is too scattered for frame times';
  }
  return tooSlow(timesMs, hasUnit);
}

function tooSlow(timesMs: number[], hasUnit: boolean): string | undefined {
  const slow = timesMs.filter((ms) => ms > (hasUnit ? maxUsualMs.stated : maxUsualMs.guessed));
  return slow.length > timesMs.length / 2 ? 'has times that are too long for frames' : undefined;
}

/** Whether the first column gives nearly every row words of its own, as a list of songs, tests or metrics does. */
function namesEachRow({ sample }: Table): boolean {
  const words = sample.map((row) => row[0].replace(/[^\p{L}]/gu, ''));
  return sample.length > 1 && new Set(words.filter(Boolean)).size > 0.6 * sample.length;
}
