import { isAbsolute, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import { inEditorWords } from '../frames/advice';
import { runInSlices } from '../frames/sliced';
import type { LiveGame } from '../liveGame/liveGame';
import { type Input, type InputOptions, inputOf } from '../report/input';
import { reportOf } from '../report/report';
import { forMarkdown } from './escape';
import { readCapture, requireFrames } from './commands/files';
import { isInside, workspacePaths } from './workspace';

type Question = Pick<InputOptions, 'run' | 'skip' | 'until' | 'stream'> & { path?: string };

/** Lets an assistant in the editor read what `frame-stats report --json` prints, for the live game or a file. */
export class ReportTool implements vscode.LanguageModelTool<Question> {
  constructor(private readonly live: LiveGame) {}

  async prepareInvocation({
    input: { path },
  }: vscode.LanguageModelToolInvocationPrepareOptions<Question>): Promise<vscode.PreparedToolInvocation> {
    const invocationMessage = 'Reading frame times';
    if (!path || (await isInside(fullPath(path), workspacePaths()))) return { invocationMessage };
    const message = new vscode.MarkdownString(`${forMarkdown(fullPath(path))} is outside this workspace.`);
    return { invocationMessage, confirmationMessages: { title: 'Read this capture?', message } };
  }

  async invoke(
    { input: question }: vscode.LanguageModelToolInvocationOptions<Question>,
    token: vscode.CancellationToken,
  ): Promise<vscode.LanguageModelToolResult> {
    const input = question.path ? await readInput(question.path, question, token) : this.liveInput(question);
    const { json } = await runInSlices(reportOf(input), nextTurn);
    const text = JSON.stringify(json, (_, value) =>
      typeof value === 'string' ? inEditorWords(value) : value,
    );
    return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
  }

  /** The newest run, unless another is asked for. */
  private liveInput(question: Question): Input {
    const { session } = this.live;
    requireFrames(session, 'report on');
    const capture = { session, format: 'Live game', streams: [] };
    return inputOf('the live game', capture, { run: session.runs.length, ...question });
  }
}

async function readInput(path: string, question: Question, token: vscode.CancellationToken): Promise<Input> {
  const uri = vscode.Uri.file(fullPath(path));
  const capture = await readCapture(uri, { stream: question.stream }, token, vscode.ProgressLocation.Window);
  return inputOf(path, capture, question);
}

function fullPath(path: string): string {
  const folder = workspacePaths().at(0);
  if (!folder && !isAbsolute(path)) throw new Error(`No folder is open, so give the whole path of ${path}.`);
  return resolve(folder ?? '', path);
}
