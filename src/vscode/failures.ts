import * as vscode from 'vscode';
import { inEditorWords } from '../frames/advice';
import { forMessage } from './escape';

export function messageOf(error: unknown): string {
  return inEditorWords(error instanceof Error ? error.message : String(error));
}

export function showFailure(error: unknown): void {
  if (error instanceof vscode.CancellationError) return;
  void vscode.window.showErrorMessage(forMessage(messageOf(error)));
}

/** Runs a long job under a notification with a Cancel button. A cancel rejects with a CancellationError. */
export async function withProgress<Result>(
  title: string,
  job: (signal: AbortSignal, onProgress: (fraction: number) => void) => Promise<Result>,
  outerToken?: vscode.CancellationToken,
  location = vscode.ProgressLocation.Notification,
): Promise<Result> {
  const aborter = new AbortController();
  const cancel = () => aborter.abort(new vscode.CancellationError());
  const subscription = outerToken?.onCancellationRequested(cancel);
  const options = { title: forMessage(title), location, cancellable: true };
  try {
    return await vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(cancel);
      let reported = 0;
      return job(aborter.signal, (fraction) => {
        progress.report({ increment: 100 * (fraction - reported) });
        reported = fraction;
      });
    });
  } finally {
    subscription?.dispose();
  }
}
