import * as vscode from 'vscode';
import type { Control, ControlValue } from '../../../protocol/messages';
import { whyRefused } from '../../../protocol/values';
import { formatValue } from '../../frames/format';
import type { LiveGame } from '../../liveGame/liveGame';
import { forLabel } from '../escape';
import { showFailure } from '../failures';

/** A refusal that comes from the game within this time is taken as the answer to the command. */
const answerWithinMs = 3000;

/** Sets a control or runs an action without the panel. A key binding can give `name` and `value`. */
export async function runControl(
  live: LiveGame,
  given: { name?: string; value?: ControlValue } = {},
): Promise<void> {
  const { controls } = live.session;
  if (!live.game) throw new Error('No game is running.');
  if (controls.length === 0) throw new Error('The game has no controls. Declare one with stats.control().');
  const control =
    given.name === undefined ? await pickControl(controls) : controls.find(({ name }) => name === given.name);
  if (!control && given.name !== undefined) throw new Error(`The game has no control named ${given.name}.`);
  if (!control) return;

  const { name } = control;
  if (control.kind === 'action') {
    live.controls.send({ type: 'run', name });
  } else {
    const value = given.value ?? (await pickValue(control));
    if (value === undefined) return;
    live.controls.send({ type: 'set', name, value });
  }
  const onRefusal = (refused: string, message: string) =>
    refused === name && showFailure(`${name}: ${message}`);
  live.controls.on('refusal', onRefusal);
  setTimeout(() => live.controls.off('refusal', onRefusal), answerWithinMs);
}

async function pickControl(controls: Control[]): Promise<Control | undefined> {
  const items = controls.map((control) => ({
    label: forLabel(control.name),
    description: control.value === undefined ? 'action' : forLabel(formatValue(control.value)),
    control,
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Set a control, or run an action' }))
    ?.control;
}

async function pickValue(control: Control): Promise<ControlValue | undefined> {
  const title = forLabel(control.name);
  if (control.kind === 'boolean') return !control.value;
  if (control.kind === 'choice') {
    const items = (control.choices ?? []).map((value) => ({ label: forLabel(String(value)), value }));
    return (await vscode.window.showQuickPick(items, { title }))?.value;
  }
  const parse = (text: string) => (control.kind === 'number' ? Number(text.trim() || NaN) : text);
  const text = await vscode.window.showInputBox({
    title,
    value: String(control.value),
    validateInput: (text) => whyRefused(control, parse(text)),
  });
  return text === undefined ? undefined : parse(text);
}
