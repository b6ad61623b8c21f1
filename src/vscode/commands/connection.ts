import * as vscode from 'vscode';
import type { LiveGame } from '../../liveGame/liveGame';
import { forLabel } from '../escape';
import { showFailure } from '../failures';
import * as settings from '../settings';

/** Keeps the live game's connection and options in step with the settings and with what is open. */
export class Connection implements vscode.Disposable {
  /** Whether to look for games, as set by the Connect and Disconnect commands. It overrides the settings. */
  private override?: boolean;
  private readonly subscriptions: vscode.Disposable;

  /** `isWatched` tells whether a panel or a recording is taking the game's frames. */
  constructor(
    private readonly live: LiveGame,
    private readonly isWatched: () => boolean,
  ) {
    this.subscriptions = vscode.Disposable.from(
      settings.onChange(['host', 'port', 'whenUnit', 'durationUnit'], () => {
        live.disconnect();
        this.update();
      }),
      settings.onChange(['autoConnect', 'targetFps', 'sampleStacks', 'reapplyControls'], () => this.update()),
    );
  }

  /** Undoes Disconnect, for a command that is of no use without a game. */
  allow(): void {
    this.override ||= undefined;
    this.update();
  }

  /** With `undefined`, the settings decide again. */
  setWanted(wanted: boolean | undefined): void {
    this.override = wanted;
    this.update();
  }

  update(): void {
    const { live } = this;
    const isWanted = this.override ?? (settings.isOn('autoConnect') || this.isWatched());
    try {
      if (isWanted && !live.isLooking)
        live.connect(
          { ...settings.clientOptions(), isAwaited: this.isWatched },
          () => vscode.workspace.isTrusted,
        );
      if (!isWanted && live.isLooking) live.disconnect();
    } catch (error) {
      showFailure(error);
    }
    live.controls.reappliesTuning = settings.isOn('reapplyControls');
    live.setSampling(this.isWatched() && settings.isOn('sampleStacks'));
    live.setTargetFps(settings.targetFps());
    live.emit('change');
  }

  async chooseGame(): Promise<void> {
    const { kept, shown } = this.live;
    if (kept.all.length === 0) throw new Error('No game is running.');
    const items = kept.all.map((game) => ({
      game,
      label: forLabel(game.session.hello.name),
      description: `${game.link ? `port ${game.link.port}` : 'ended'}${game === shown ? ', shown now' : ''}`,
    }));
    const chosen = await vscode.window.showQuickPick(items, { placeHolder: 'Choose a game to show' });
    if (chosen?.game.link) this.live.choose(chosen.game.link.port);
    else if (chosen) this.live.review(chosen.game);
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.live.removeAllListeners().disconnect();
  }
}
