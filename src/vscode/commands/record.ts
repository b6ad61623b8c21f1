import * as vscode from 'vscode';
import type { GameMessage } from '../../../protocol/messages';
import { RecordingWriter } from '../../captures/recordingWriter';
import type { LiveGame } from '../../liveGame/liveGame';
import { showFailure } from '../failures';
import { offerToOpen, pickRecordingPath } from './files';

/** Writes the live stream to a file, through restarts, until it is stopped. */
export class RecordCommand {
  private current?: { file: RecordingWriter; path: string };

  constructor(
    private readonly live: LiveGame,
    private readonly onChange: () => void,
  ) {
    live.on('message', (message, line) => this.write(message, line));
  }

  get isActive(): boolean {
    return !!this.current;
  }

  async start(given?: vscode.Uri): Promise<void> {
    if (this.current) return;
    const destination = await pickRecordingPath('Record Frames', this.live.session.hello.name, given);
    if (!destination || this.isActive) return;
    const file = await RecordingWriter.create(destination.path, destination);
    this.current = { file, path: destination.path };
    for (const notice of this.live.definitions()) this.write(notice);
    void file.failed.then(() => (this.current?.file === file ? this.stop() : undefined)).catch(showFailure);
    this.onChange();
  }

  async stop(): Promise<void> {
    const { current } = this;
    if (!current) return;
    this.current = undefined;
    this.onChange();
    await current.file.close();
    if (current.file.isEmpty)
      void vscode.window.showWarningMessage('Nothing was recorded: no game was running.');
    else offerToOpen(current.path);
  }

  private write(message: GameMessage, line?: string): void {
    this.current?.file.write(line ?? JSON.stringify(message));
  }
}
