import type { Site } from '../../../protocol/messages';
import { formatSeconds } from '../format';
import type { Freeze } from '../history/axis';
import type { History } from '../history/history';
import type { Range } from '../range';
import { functionName, stuckAt, whereOf } from '../functions';

/** A freeze that a run ends in. It is no frame, so it is in no figure. */
export interface FinalFreeze {
  durationMs: number;
  /** The function that the game was stuck in. */
  label?: string;
  /** As `url:line`. */
  where?: string;
  site?: Site;
}

export function describeFreeze({ durationMs, label }: FinalFreeze, run = 'run'): string {
  return `The ${run} ends in a freeze of ${formatSeconds(durationMs)} s${label ? ` in ${label}` : ''}.`;
}

/** The freeze that ends the latest frozen run in `range`. A range that stops short of a run's last frame misses its freeze. */
export function finalFreezeOf(history: History, range: Range): FinalFreeze | undefined {
  const { runs, timeline } = history;
  const [, reachedIndex] = timeline.spanOf(range);
  // A game that hangs before its first frame has no run yet.
  const frozen = [...runs, { notes: history.notes, range: history.all }].findLast(
    (run, i) =>
      run.notes.freeze &&
      run.range.toMs >= range.fromMs &&
      (runs.at(i + 1)?.firstIndex ?? timeline.endIndex) <= reachedIndex,
  );
  return frozen?.notes.freeze && named(frozen.notes.freeze);
}

function named({ durationMs, calls }: Freeze): FinalFreeze {
  const site = stuckAt(calls);
  if (!site) return { durationMs };
  return {
    durationMs,
    label: functionName(site),
    where: whereOf(site),
    site,
  };
}
