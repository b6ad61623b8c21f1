import type { Timeline } from '../history/timeline';
import type { RunFrames } from './side';

/** A baseline is found in a live history by this many of its last frames. */
const matchedFrames = 32;

/** A recording rounds frame times to a nanosecond. */
const roundingMs = 1e-5;

export interface LaterFrames extends RunFrames {
  /** What the frames follow, if the earlier ones were left out: the baseline, or the label of a control's change. */
  since?: 'the baseline' | `the change to ${string}`;
}

/**
 * If `baseline` was saved from the run that `live` shows, the live frames that came after it, or after the last
 * change of a control if that is later. Otherwise a run would be compared with frames that hold that same run.
 */
export function sinceBaseline(live: RunFrames, baseline: RunFrames): LaterFrames {
  const { session, range } = live;
  const { timeline } = session;
  const [from, to] = timeline.spanOf(range);
  const end = endOfBaseline(live, baseline);
  // A selection that ends sooner than the baseline is what the user asked for.
  if (end === undefined || end <= from || end > to) return live;
  const fromMs = end < timeline.endIndex ? timeline.startAt(end) : timeline.endMs;
  const lastChange = session.marks.in({ ...range, fromMs }).findLast(({ change }) => change);
  return lastChange
    ? { session, range: { ...range, fromMs: lastChange.atMs }, since: `the change to ${lastChange.label}` }
    : { session, range: { ...range, fromMs }, since: 'the baseline' };
}

/** The index of the live frame that follows the baseline's last. A file's clock starts anew, so times cannot tell. */
function endOfBaseline({ session, range }: RunFrames, baseline: RunFrames): number | undefined {
  const [run, saved] = [session.runAt(range.toMs), baseline.session.runs.at(-1)];
  if (!run || !saved || run.hello.name !== saved.hello.name || run.hello.startedAt !== saved.hello.startedAt)
    return undefined;
  const [{ timeline }, old] = [session, baseline.session.timeline];
  const savedFrames = old.endIndex - saved.firstIndex;
  const count = Math.min(savedFrames, matchedFrames);
  // Frames of one constant length match anywhere, so the search begins where all of the baseline has room.
  const earliest = Math.max(run.firstIndex + savedFrames, timeline.firstIndex + count);
  for (let end = earliest; end <= timeline.endIndex; end++)
    if (endsAlike(timeline, end, old, count)) return end;
  return undefined;
}

function endsAlike(timeline: Timeline, end: number, old: Timeline, count: number): boolean {
  for (let back = 1; back <= count; back++)
    if (Math.abs(timeline.durationAt(end - back) - old.durationAt(old.endIndex - back)) > roundingMs)
      return false;
  return true;
}
