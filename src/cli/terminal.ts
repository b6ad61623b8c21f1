import { printable } from '../../protocol/printable';

const styleCodes = { bold: 1, dim: 2, bad: 31, good: 32, warning: 33, chart: 36 } as const;

export type Style = keyof typeof styleCodes;

/** Colours text only where a person will see it, and as NO_COLOR and FORCE_COLOR ask. */
export function paint(
  text: string,
  style: Style | undefined,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  const forced = process.env.FORCE_COLOR;
  const hasColors = forced === undefined ? stream.isTTY && stream.hasColors() : !/^(0|false)$/.test(forced);
  return style && text && hasColors ? `\x1b[${styleCodes[style]}m${text}\x1b[0m` : text;
}

/**
 * A CI runner obeys a line that starts with `::`, and `##[`, `##vso[` or `##teamcity[` anywhere in a line. One sign
 * of each is written as its escape. This comes after the layout, since wrapping decides what starts a line.
 */
export function withoutRunnerCommands(text: string): string {
  // eslint-disable-next-line no-control-regex -- A colour may come before the command.
  return text.replace(/^((?:\s|\x1b\[\d+m)*):(?=:)/gm, '$1\\u003a').replace(/#(?=#\w*\[)/g, '\\u0023');
}

export function print(text: string): void {
  process.stdout.write(withoutRunnerCommands(text));
}

export function printJson(value: unknown): void {
  // JSON.stringify leaves some unsafe characters in strings, and their escapes are JSON too.
  print(JSON.stringify(value, null, 2).split('\n').map(printable).join('\n') + '\n');
}

/** One line on stderr, which is for everything but results. */
export function printNote(text: string, label?: 'warning' | 'error'): void {
  const prefix = label ? `${paint(`${label}:`, label === 'error' ? 'bad' : 'warning', process.stderr)} ` : '';
  process.stderr.write(withoutRunnerCommands(`${prefix}${printable(text)}\n`));
}
