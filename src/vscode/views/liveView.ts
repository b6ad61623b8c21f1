import { hostname } from 'node:os';
import { relative } from 'node:path';
import * as vscode from 'vscode';
import type { Command } from '../../../protocol/messages';
import type { Session } from '../../frames/session/session';
import type { Range } from '../../frames/range';
import type { LiveGame } from '../../liveGame/liveGame';
import { changedValues } from '../../liveGame/tuning';
import type { PanelSource } from '../../panel/controller';
import type { LiveState, PanelAction } from '../../panel/messages';
import { wholeRun } from '../../panel/scope';
import { LivePlaces } from './livePlaces';
import type { RecordCommand } from '../commands/record';
import * as settings from '../settings';
import { movedFiles } from '../source/edits';

/** The panel's buttons that are palette commands too. */
const commands: Partial<Record<PanelAction, string>> = {
  choose: 'chooseGame',
  connect: 'connect',
  reset: 'reset',
  save: 'save',
  export: 'export',
  compare: 'compareWithBaseline',
  demo: 'playDemo',
  add: 'addToProject',
  showLog: 'showLog',
};

/** The live game, as its panel sees it. */
export class LiveView implements PanelSource {
  readonly isLive = true;
  readonly places: LivePlaces;

  constructor(
    private readonly live: LiveGame,
    private readonly recording: RecordCommand,
    context: vscode.ExtensionContext,
    onOpenOrClose: () => void,
  ) {
    this.places = new LivePlaces(this, context, onOpenOrClose);
    live.on('data', () => this.places.panel?.onFrames());
    live.on('change', () => this.places.panel?.refresh());
  }

  get session(): Session {
    return this.live.session;
  }

  get earlierWarnings(): PanelSource['earlierWarnings'] {
    return this.live.shown.earlierWarnings;
  }

  get runs(): Range {
    return this.places.panel?.runs ?? wholeRun(this);
  }

  get selectionOrRuns(): Range {
    return this.places.panel?.selectionOrRuns ?? wholeRun(this);
  }

  private get allocations(): LiveState['allocations'] {
    const { game, sampling, shown } = this.live;
    if (!game?.hello.allocations) return undefined;
    return sampling.samplesAllocationsOf(shown) ? 'sampling' : 'available';
  }

  describe(): ReturnType<PanelSource['describe']> {
    const { live } = this;
    const { status } = live;
    const { hello } = this.session.runAt(this.runs.toMs) ?? this.session;
    // In a remote window, 127.0.0.1 is not the machine in front of the user.
    if (status.state === 'searching' && vscode.env.remoteName) status.where += `, as seen from ${hostname()}`;
    return {
      status,
      choices: live.kept.all.length,
      live: {
        recording: this.recording.isActive,
        sampling: settings.isOn('sampleStacks'),
        canSample: this.session.hello.sampling === true,
        allocations: this.allocations,
        reapply: settings.isOn('reapplyControls'),
        movedFiles: movedFiles(hello).map((path) => relative(hello.root ?? '/', path).replaceAll('\\', '/')),
        controlErrors: [...live.controls.errors],
      },
    };
  }

  command(command: Command): void {
    this.live.controls.send(command);
  }

  async act(action: PanelAction): Promise<unknown> {
    switch (action) {
      case 'record':
        return this.recording.isActive ? this.recording.stop() : this.recording.start();
      case 'findGarbage':
        return this.allocations && this.live.sampling.sampleAllocations(this.live.shown);
      case 'toggleSampling':
        return settings.toggle('sampleStacks');
      case 'toggleReapply':
        return settings.toggle('reapplyControls');
      case 'copyValues':
        await vscode.env.clipboard.writeText(JSON.stringify(changedValues(this.session.controls), null, 2));
        return vscode.window.setStatusBarMessage('Copied the changed values.', 3000);
      default:
        return vscode.commands.executeCommand(`frameStats.${commands[action]}`);
    }
  }
}
