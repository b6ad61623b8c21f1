import { advice } from '../advice';
import { formatCount, formatFps, formatSeconds, plural } from '../format';
import type { Gap } from '../history/axis';
import type { History } from '../history/history';
import { maxGapMs } from '../limits';
import { overlapMs, type Range } from '../range';
import { runRowOf, runSpans } from '../analysis/runs';
import type { Session } from './session';

/** Gaps are worth a word if they add up to `alwaysMs`, or to both `ms` and `share` of the range. */
const longGaps = { alwaysMs: 10_000, ms: 1000, share: 0.1 };

const namedRuns = 5;

const gapWords: Record<Gap['reason'], string> = {
  pause: 'the game was paused or hidden',
  debugger: 'the game was stopped in the debugger',
  profiler: 'the profiler was starting',
  sleep: 'the machine slept',
  idle: 'the game drew nothing',
  dropped: 'frames were dropped',
  disconnected: 'the game was disconnected',
  clock: 'the clock jumped',
};

/** How long the gaps in `range` are, for each reason. The longest first. */
export function gapTimes({ gaps }: History, range: Range): Map<Gap['reason'], number> {
  const times = new Map<Gap['reason'], number>();
  for (const gap of gaps) times.set(gap.reason, (times.get(gap.reason) ?? 0) + overlapMs(gap, range));
  return new Map([...times].sort((a, b) => b[1] - a[1]));
}

/** What the figures of a range leave out or blend, as sentences. */
export function omissionsOf(history: History, range: Range): string[] {
  return [blendedRuns(history, range), longGapsIn(history, range), framesLetGo(history, range)].filter(
    (sentence) => sentence !== undefined,
  );
}

/** A warning for a view of single frames' zones and counters, if the oldest frames in `range` have lost theirs. */
export function lostDetailOf({ timeline }: History, range: Range): string[] {
  const [from, to] = timeline.spanOf(range);
  const bare = Math.min(timeline.detailFromIndex, to) - from;
  let hadDetail = false;
  timeline.eachPage([from, from + bare], (page) => (hadDetail ||= !!page.zones || page.counters.size > 0));
  return hadDetail ? [`The first ${plural(bare, 'frame')} no longer have their own zones and counters.`] : [];
}

/** A recording holds evidence and not causes, so it cannot keep the cause of a hitch whose evidence has gone. */
export function lostEvidenceOf({ causes, hitches, samples, timeline }: Session, range: Range): string[] {
  const named = causes.in(range).filter(({ cause }) => cause?.site);
  const lost = named.reduce((sum, { culprit, hitches: count, worstIndex: index }) => {
    const fromMs = timeline.has(index) ? timeline.startAt(index) : NaN;
    const hasStacks = !!hitches.byIndex(index)?.stacks.length || samples.has({ fromMs, toMs: fromMs + 1 });
    return (culprit?.suspect ? hasStacks : index >= timeline.detailFromIndex) ? sum : sum + count;
  }, 0);
  return lost > 0
    ? [`${plural(lost, 'hitch')} had lost their stacks before this was saved, and so their causes.`]
    : [];
}

function blendedRuns(history: History, range: Range): string | undefined {
  const parts = runSpans(history, range);
  if (parts.length < 2) return undefined;
  const rates = parts.slice(0, namedRuns).map((part) => formatFps(runRowOf(history, part).averageFps));
  const more = parts.length > namedRuns ? ', …' : '';
  return `The figures blend ${parts.length} runs (${rates.join(', ')}${more} FPS). ${advice('chooseRun')}`;
}

function longGapsIn(history: History, range: Range): string | undefined {
  const times = [...gapTimes(history, range)];
  const gapMs = times.reduce((sum, [, ms]) => sum + ms, 0);
  const rangeMs = overlapMs(range, history.all);
  if (gapMs < Math.min(longGaps.alwaysMs, Math.max(longGaps.ms, longGaps.share * rangeMs))) return undefined;
  const [[reason, reasonMs]] = times;
  const isCut = history.gaps.some((gap) => overlapMs(gap, range) > maxGapMs - 1);
  const [gap, all] = [gapMs, rangeMs].map(formatSeconds);
  const why = `${reasonMs < gapMs ? 'for the most part, ' : ''}${gapWords[reason]}`;
  return `${isCut ? 'At least ' : ''}${gap} of ${all} s are a gap, and in no figure: ${why}.`;
}

function framesLetGo({ timeline }: History, range: Range): string | undefined {
  if (timeline.firstIndex === 0 || range.fromMs >= timeline.startMs) return undefined;
  return `The oldest ${formatCount(timeline.firstIndex)} frames are past the history limit, and in no figure. Their worst hitches are still listed.`;
}
