import { profileForm } from '../../protocol/messages';
import type { KeptGame } from './keptGames';

/** How long Find the garbage samples allocations. Reading them stalls the game, so they never stay on. */
const allocationsMs = 5000;

/** Asks games for samples. A game that was never shown, which may be another window's, is asked for nothing. */
export class SampleRequests {
  private isOn = false;
  private readonly shownGames = new Set<KeptGame>();
  private allocations?: { game: KeptGame; timer: NodeJS.Timeout };

  /** `onChange` is called when the sampling of allocations starts or ends. */
  constructor(private readonly onChange: () => void) {}

  samplesAllocationsOf(game: KeptGame): boolean {
    return this.allocations?.game === game;
  }

  setOn(isOn: boolean): void {
    if (isOn === this.isOn) return;
    this.isOn = isOn;
    for (const game of this.shownGames) this.ask(game);
  }

  /** Call this when a game is first shown, and when one that is shown says hello again. */
  onShown(game: KeptGame): void {
    for (const other of this.shownGames) if (!other.link) this.shownGames.delete(other);
    this.shownGames.add(game);
    if (this.isOn || this.samplesAllocationsOf(game)) this.ask(game);
  }

  /** A game that has restarted has forgotten what it was asked. */
  onHello(game: KeptGame): void {
    if (this.shownGames.has(game)) this.onShown(game);
  }

  sampleAllocations(game: KeptGame): void {
    this.endAllocations();
    this.allocations = { game, timer: setTimeout(() => this.endAllocations(), allocationsMs) };
    this.ask(game);
    this.onChange();
  }

  endAllocations(): void {
    const { allocations } = this;
    if (!allocations) return;
    clearTimeout(allocations.timer);
    this.allocations = undefined;
    this.ask(allocations.game);
    this.onChange();
  }

  private ask(game: KeptGame): void {
    if (game.session.hello.sampling === false) return;
    const allocations = this.samplesAllocationsOf(game);
    game.link?.send({
      type: 'sample',
      on: this.isOn || allocations,
      form: profileForm,
      ...(allocations && { allocations }),
    });
  }
}
