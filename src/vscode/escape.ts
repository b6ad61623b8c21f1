/** Text from a game or a file, made inert for each place where VS Code would otherwise interpret it. */
import { printable } from '../../protocol/printable';

const zeroWidthSpace = '\u200b';

/** The status bar and pick lists draw `$(name)` as an icon. */
export function forLabel(text: string): string {
  return printable(text).replaceAll('$(', `$${zeroWidthSpace}(`);
}

/** Notifications and input boxes make `[text](command:…)` a link. */
export function forMessage(text: string): string {
  return forLabel(text).replaceAll('](', `]${zeroWidthSpace}(`);
}

export function forMarkdown(text: string): string {
  return forLabel(text).replace(/[!-/:-@[-`{-~]/g, '\\$&');
}
