import type { GameMessage } from '../../../protocol/messages';
import { History } from '../history/history';
import { Intake } from '../history/intake';
import { CauseLedger } from '../analysis/causeLedger';

/**
 * A history, wired up: messages go in, and each hitch is weighed before its evidence is let go.
 * It is the same for a live game, a recording and another tool's capture.
 */
export class Session extends History {
  readonly causes = new CauseLedger(this);
  private readonly intake = new Intake(this);

  apply(message: GameMessage): void {
    this.intake.take(message);
  }
}
