import { type Command, Option } from 'commander';
import { print, printJson, printNote } from '../terminal';
import type { Section } from './document';
import { forMarkdown } from './forMarkdown';
import { forTerminal } from './forTerminal';

export interface PrintOptions {
  json?: boolean;
  markdown?: boolean;
}

export interface Result {
  json: object;
  sections: Section[];
  warnings: string[];
}

export function addPrintOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .addOption(new Option('--json', 'print JSON').conflicts('markdown'))
    .option('--markdown', 'print Markdown, for a pull request');
}

export function printResult({ json, sections, warnings }: Result, options: PrintOptions): void {
  if (options.json) return printJson(json);
  print(options.markdown ? forMarkdown(sections, warnings) : forTerminal(sections));
  if (!options.markdown) for (const warning of warnings) printNote(warning, 'warning');
}
