import type { GameMessage } from '../../../protocol/messages';
import { CauseLedger } from '../account/causeLedger';
import { sumAhead } from '../account/totals';
import { History } from '../history/history';
import { Intake } from '../history/intake';
import { pageFrames } from '../limits';

/** Senders give their evidence well within this long after its frames. */
const evidenceDelayMs = 5000;

/** Work ahead of a reader is done once in this many frames. */
const aheadEveryFrames = 64;

/**
 * A history, wired up: messages go in, and each hitch is weighed before its evidence is let go.
 * It is the same for a live game, a recording and another tool's capture.
 */
export class Session extends History {
  readonly causes = new CauseLedger(this);
  private readonly intake = new Intake(this);

  apply(message: GameMessage): void {
    this.intake.take(message);
    const { endIndex } = this.timeline;
    if (!Array.isArray(message) || endIndex % aheadEveryFrames !== 0) return;
    this.causes.weighUpTo(this.timeline.endMs - evidenceDelayMs);
    if (endIndex % pageFrames === 0) sumAhead(this, endIndex - 2 * pageFrames);
  }
}
