import type { Site } from '../../../protocol/messages';
import type { History } from '../history/history';
import { type Breakdown, breakdownOf } from './breakdown';
import { timedCause } from './causes';
import { culpritOf, stacksOf } from './culprit';
import { stuckAt } from '../functions';
import type { Account, Part } from './parts';
import { type Suspect, suspectsOf } from './suspects';

/** Work of one kind that was timed in a frame, beyond the usual. */
export interface TimedWork {
  part: Part;
  label: string;
  /** What set it off. */
  site?: Site;
  durationMs: number;
}

/** Where one frame's time went, beside where a frame's time usually goes. */
export interface FrameExplanation {
  account: Account;
  /** Absent for the first frame of a run. */
  usualAccount?: Account;
  /** The longest first. */
  timed: TimedWork[];
  /** The functions that ran or waited for longer than usual, the greatest first. Empty unless there are enough samples. */
  suspects: (Suspect & { part: 'code' | 'wait' })[];
  hasSamples: boolean;
}

const listedSuspects = 5;

/** Anything less than this share of the frame is left out. */
const minListedShare = 0.03;

export function explainFrame(
  history: History,
  index: number,
  usual: Breakdown | undefined,
): FrameExplanation {
  const frame = breakdownOf(history, [index]);
  const minMs = minListedShare * frame.frameMs;
  const timed = (['graphics', 'browser', 'gpu'] as const).flatMap((part) =>
    culpritOf(part, frame.account[part], frame, usual).timed.map((work) => ({
      ...{ part, label: timedCause(part, work).label },
      ...{ site: stuckAt(work.subject.calls ?? []), durationMs: work.ms },
    })),
  );
  const suspects = (['code', 'wait'] as const)
    .filter((part) => frame.account[part] >= minMs)
    .flatMap((part) =>
      suspectsOf(stacksOf(part, frame), usual && stacksOf(part, usual), listedSuspects).map((it) => ({
        ...it,
        part,
      })),
    );
  const listed = <Item extends { durationMs: number }>(items: Item[], leastMs: number) =>
    items.filter(({ durationMs }) => durationMs >= leastMs).sort((a, b) => b.durationMs - a.durationMs);
  return {
    account: frame.account,
    usualAccount: usual?.account,
    timed: listed(timed, minMs),
    suspects: listed(suspects, Math.max(minMs, frame.minSampledMs)).slice(0, listedSuspects),
    hasSamples: frame.running.size + frame.waiting.size > 0,
  };
}
