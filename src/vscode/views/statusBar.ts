import * as vscode from 'vscode';
import type { Site } from '../../../protocol/messages';
import { inEditorWords } from '../../frames/advice';
import { assess } from '../../frames/session/assess';
import { functionName, stuckAt } from '../../frames/functions';
import { formatCount, formatFps, formatMs, formatSeconds, plural } from '../../frames/format';
import type { LiveGame } from '../../liveGame/liveGame';
import { aroundPlace } from '../../panel/placeInText';
import { wholeRun } from '../../panel/scope';
import { forLabel, forMarkdown } from '../escape';
import { showFailure } from '../failures';
import { openSite } from '../source/openSite';
import { Throttle } from '../../panel/throttle';

const windowMs = 5000;
const updateEveryMs = 950;

/** It takes no arguments, so the tooltip's link holds no text of a game's. */
const openCulpritCommand = 'frameStats.openCulprit';

export interface StatusText {
  text: string;
  /** Markdown. */
  tooltip: string;
  isWarning?: boolean;
  /** The place that the tooltip links to. */
  site?: Site;
}

/** Shows the live frame rate, or in words why there is none. */
export class StatusBar implements vscode.Disposable {
  /** What is on screen; absent while the item is hidden. */
  shown?: StatusText;
  private readonly item = vscode.window.createStatusBarItem(
    'frameStats.fps',
    vscode.StatusBarAlignment.Right,
    100,
  );
  private readonly command = vscode.commands.registerCommand(openCulpritCommand, () => this.openCulprit());
  private readonly throttle = new Throttle(updateEveryMs, () => this.update());

  constructor(
    private readonly live: LiveGame,
    private readonly extensionUri: vscode.Uri,
    private readonly state: { isPanelOpen(): boolean; isRecording(): boolean },
  ) {
    this.item.name = 'Frame Stats';
    this.item.command = 'frameStats.show';
    let situation: string | undefined;
    live.on('change', () => {
      // The figures can wait, but the word that a game has come, gone or frozen cannot.
      const before = situation;
      situation = `${live.status.state} ${state.isRecording()} ${state.isPanelOpen()}`;
      if (situation === before) this.throttle.request();
      else this.throttle.runNow();
    });
  }

  dispose(): void {
    this.throttle.dispose();
    this.item.dispose();
    this.command.dispose();
  }

  private async openCulprit(): Promise<void> {
    const site = this.shown?.site;
    if (site) await openSite(site, this.live.session.hello, this.extensionUri).catch(showFailure);
  }

  private update(): void {
    const { live, item, shown: before } = this;
    const isRecording = this.state.isRecording();
    const isWanted = live.game || isRecording || this.state.isPanelOpen();
    const now = (this.shown = isWanted ? describe(live) : undefined);
    if (now && isRecording) now.text = `$(record) ${now.text}`;
    if (now?.text === before?.text && now?.tooltip === before?.tooltip) return;
    if (!now) return item.hide();
    item.text = now.text;
    item.tooltip = Object.assign(new vscode.MarkdownString(now.tooltip), {
      isTrusted: { enabledCommands: [openCulpritCommand] },
    });
    item.backgroundColor = now.isWarning
      ? new vscode.ThemeColor('statusBarItem.warningBackground')
      : undefined;
    item.show();
  }
}

function describe(live: LiveGame): StatusText {
  const { status } = live;
  const titled = (name: string, text: string) => `**${forMarkdown(name.trim())}**\n\n${text}`;
  switch (status.state) {
    case 'stopped':
    case 'file':
      return { text: 'No game', tooltip: 'Frame Stats is not looking for a game.' };
    case 'searching':
      return {
        text: 'No game',
        tooltip: [`Looking for a game on ${status.where}.`, ...status.problems].map(forMarkdown).join('\n\n'),
      };
    case 'waiting':
      return { text: 'No frames', tooltip: titled(status.name, 'Connected, but no frames are coming.') };
    case 'paused':
      return {
        text: '$(debug-pause) Game paused',
        tooltip: titled(status.name, 'The game is paused or hidden.'),
      };
    case 'debugger':
      return {
        text: '$(debug-pause) Game stopped',
        tooltip: titled(status.name, 'The game is stopped in the debugger.'),
      };
    case 'frozen': {
      const site = stuckAt(status.calls);
      const place = site ? ` in ${forLabel(functionName(site).slice(0, 40))}` : '';
      return {
        text: `$(warning) Frozen ${formatSeconds(status.durationMs)} s${place}`,
        tooltip: titled(status.name, 'The frame under way has not ended.'),
        isWarning: true,
      };
    }
    case 'live': {
      const frames = describeFrames(live);
      return { ...frames, tooltip: titled(status.name, frames.tooltip) };
    }
  }
}

function describeFrames({ session, games }: LiveGame): StatusText {
  const run = wholeRun({ session, isLive: true });
  const { timeline } = session;
  // The newest frame counts even if it is longer than the window.
  const fromMs = Math.min(
    Math.max(run.fromMs, run.toMs - windowMs),
    timeline.length ? timeline.startAt(timeline.endIndex - 1) : 0,
  );
  const { figures, verdict, findings, doubt } = assess(session, { fromMs, toMs: run.toMs }, true);
  const { skippedLines, droppedFrames } = session.warnings;
  const notes = [
    doubt && forMarkdown(doubt.message),
    skippedLines && `${plural(skippedLines, 'line')} skipped.`,
    droppedFrames && `${plural(droppedFrames, 'frame')} dropped.`,
    findings.length > 1 && `The panel has ${plural(findings.length - 1, 'more finding')}.`,
    games.length > 1 && `${games.length} games are running.`,
  ];
  const row = (
    label: string,
    value: number | null | undefined,
    format: (value: number) => string,
    unit = '',
  ) => (typeof value === 'number' ? [`| ${label} | ${format(value)}${unit} |`] : []);
  const site = findings.at(0)?.site;
  const [before, place, after] = aroundPlace(inEditorWords(verdict.text), site).map(forMarkdown);
  const tooltip = [
    before + (place && `[${place}](command:${openCulpritCommand})`) + after,
    '',
    `| Last ${windowMs / 1000} s | |`,
    '|:--|--:|',
    ...row('Average', figures.averageFps, formatFps, ' FPS'),
    ...row('Shown', figures.displayedFps, formatFps, ' FPS'),
    ...row('1% low', figures.low1PercentFps, formatFps, ' FPS'),
    ...row('0.1% low', figures.low01PercentFps, formatFps, ' FPS'),
    ...row('Worst frame', figures.maxMs, formatMs, ' ms'),
    ...row('GPU p50', figures.gpuP50Ms, formatMs, ' ms'),
    ...row('Hitches', figures.hitches, formatCount),
    '',
    notes.filter(Boolean).join(' '),
  ].join('\n');
  const isWarning = verdict.isOver || doubt?.timing === 'broken';
  const fps = figures.averageFps.toFixed(figures.averageFps < 9.5 ? 1 : 0);
  return { text: `${isWarning ? '$(warning) ' : ''}${fps} FPS`, tooltip, isWarning, site };
}
