import { type Site, waitingName } from '../../../protocol/messages';
import { addTo, type Breakdown, type StackTimes, sumOf } from '../account/breakdown';
import { suspectsOf } from '../account/suspects';
import { functionKey, stuckAt, whereOf } from '../functions';
import type { History } from '../history/history';
import type { Samples } from '../history/samples/samples';
import type { Range } from '../range';
import { functionAt } from './words';

/** What the game's other threads did while its own could not go on. */
export interface Meanwhile {
  /** Such as `chunk worker 2 runs compute_chunk (world.c:80)`. */
  clause: string;
  site: Site;
  /** How long all the other threads ran for, in each frame. */
  runningMs: number;
}

interface Doing {
  thread: string;
  isBlocked: boolean;
  site: Site;
  /** Of the time, beyond its usual share. */
  share: number;
}

/** What threads do is worth a word if it fills this share of the time, beyond what they usually do. */
const minShare = 0.3;

/** For a wait, only the moments count at which the game's thread was seen to wait, if there are any. */
export function meanwhileOf(
  history: History,
  frames: Breakdown,
  usual: Breakdown | undefined,
  part: 'wait' | 'system',
): Meanwhile | undefined {
  if (history.profiles.threads.size === 0) return undefined;
  const whole = rangesOf(history, frames);
  const waits = part === 'wait' ? waitsIn(history, whole) : [];
  const during = lengthOf(waits) > (frames.account.wait * whole.length) / 2 ? waits : whole;
  const before = usual && rangesOf(history, usual);

  const doings: Doing[] = [];
  let runningMs = 0;
  for (const [thread, samples] of history.profiles.threads) {
    const [now, then] = [sharesIn(samples, during), before && sharesIn(samples, before)];
    runningMs += (sumOf(now.running) * lengthOf(during)) / whole.length;
    for (const { site, durationMs: share } of suspectsOf(now.running, then?.running, 1))
      doings.push({ thread, isBlocked: false, site, share });
    // Most threads are blocked most of the time, so that says something only where it is new.
    if (!then || sumOf(then.running) + sumOf(then.blocked) === 0) continue;
    for (const line of linesOf(now.blocked, then.blocked)) doings.push({ thread, isBlocked: true, ...line });
  }
  const alike = greatestGroupOf(doings);
  if (shareOf(alike) < minShare) return undefined;
  const [{ thread, isBlocked, site }] = alike;
  const [one, many] = isBlocked ? ['is blocked in', 'are blocked in'] : ['runs', 'run'];
  const doer = alike.length === 1 ? `the thread "${thread}" ${one}` : `${alike.length} other threads ${many}`;
  return { clause: `${doer} ${functionAt(site)}`, site, runningMs };
}

/** The lines at which a thread is blocked for more of the time than usual. One function may wait in several places. */
function linesOf(blocked: StackTimes, usual: StackTimes): Pick<Doing, 'site' | 'share'>[] {
  const lines = new Map<string | undefined, Pick<Doing, 'site' | 'share'>>();
  for (const [times, sign] of [
    [blocked, 1],
    [usual, -1],
  ] as const) {
    for (const [calls, share] of times) {
      const site = stuckAt(calls.slice(1));
      if (site)
        lines.set(whereOf(site), { site, share: (lines.get(whereOf(site))?.share ?? 0) + sign * share });
    }
  }
  return [...lines.values()].filter(({ share }) => share > 0);
}

/** The threads that do the same thing, where that is the most that any do. */
function greatestGroupOf(doings: Doing[]): Doing[] {
  const groups = new Map<string, Doing[]>();
  for (const doing of doings) {
    const key = `${doing.isBlocked} ${functionKey(doing.site)}`;
    groups.set(key, [...(groups.get(key) ?? []), doing]);
  }
  // Running comes first, since threads that wait for the same thing as the game's are not its cause.
  const weightOf = (group: Doing[]) =>
    group.at(0)?.isBlocked ? Math.min(shareOf(group), minShare) : shareOf(group);
  const worthAWord = [...groups.values()].filter((group) => shareOf(group) >= minShare);
  return worthAWord.sort((a, b) => weightOf(b) - weightOf(a) || shareOf(b) - shareOf(a)).at(0) ?? [];
}

function shareOf(doings: Doing[]): number {
  return doings.reduce((sum, { share }) => sum + share, 0);
}

/** The share of the time in `ranges` that a thread spent in each stack. */
function sharesIn(samples: Samples, ranges: Range[]): { running: StackTimes; blocked: StackTimes } {
  const shares = { running: new Map(), blocked: new Map() };
  const allMs = lengthOf(ranges);
  for (const range of ranges) {
    samples.each(range, (calls, fromMs, toMs) => {
      if (calls.length > 0)
        addTo(
          calls[0].name === waitingName ? shares.blocked : shares.running,
          calls,
          (toMs - fromMs) / allMs,
        );
    });
  }
  return shares;
}

function waitsIn({ samples }: History, ranges: Range[]): Range[] {
  const waits: Range[] = [];
  for (const range of ranges) {
    samples.each(range, (calls, fromMs, toMs) => {
      if (calls.length === 0 || calls[0].name === waitingName) waits.push({ fromMs, toMs });
    });
  }
  return waits;
}

function rangesOf({ timeline }: History, { indexes }: Breakdown): Range[] {
  return indexes.map((index) => {
    const fromMs = timeline.startAt(index);
    return { fromMs, toMs: fromMs + timeline.durationAt(index) };
  });
}

function lengthOf(ranges: Range[]): number {
  return ranges.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
}
