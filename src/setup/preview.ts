import type { FileChange, SetupPlan } from './plan';

/** A paragraph for the SDK's own files, one for each change to the project's files, and one for each further step. */
export function describePlan({ changes, installer, leftOver }: SetupPlan): string[] {
  const copies = changes.filter(({ role }) => role === 'sdk');
  const folder = copies.at(0)?.path.replace(/[^/]*$/, '');
  const replaced = copies.filter(({ before }) => before).map(({ path }) => path);
  return [
    folder && `Copy the SDK to ${folder}${replaced.length > 0 ? `, replacing ${replaced.join(', ')}` : ''}`,
    ...changes.filter(({ role }) => role !== 'sdk').map(describeEdit),
    installer && `Run ${installer.command.join(' ')}`,
    ...leftOver.map(({ path }) => `Open ${path}, where you add two lines: its plugins could not be found.`),
  ].filter((paragraph) => paragraph !== undefined);
}

function describeEdit({ path, before, after }: FileChange): string {
  const [oldLines, newLines] = [before, after].map(linesOf);
  return [
    `${before ? 'Change' : 'Create'} ${path}:`,
    ...without(oldLines, newLines).map((line) => `- ${line}`),
    ...without(newLines, oldLines).map((line) => `+ ${line}`),
  ].join('\n');
}

/** A line that only gains the comma before a new entry has not changed for a reader. */
function linesOf(content?: Buffer): string[] {
  const lines = String(content ?? '').split('\n');
  return lines.map((line) => line.trim().replace(/,$/, '')).filter(Boolean);
}

/** Each of `others` cancels the first equal line, so that a line which is there twice now is shown once. */
function without(lines: string[], others: string[]): string[] {
  const left = [...lines];
  for (const line of others) if (left.includes(line)) left.splice(left.indexOf(line), 1);
  return left;
}
