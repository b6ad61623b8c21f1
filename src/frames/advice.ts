/**
 * Next steps that differ between a terminal and the editor, which has no flags. A message is built with the
 * terminal's words, since recordings keep them, and the editor passes what it shows through `inEditorWords`.
 */
const steps = {
  chooseRun: ["Choose one with --run, or in the panel's toolbar.", "Choose one in the panel's toolbar."],
  chooseStream: ['choose with --stream.', "click the name in the panel's toolbar to choose."],
  replaceFile: ['Choose another name, or pass --force to replace it', 'Choose another name'],
  orGiveUnit: ['or pass --duration-unit.', 'or set frameStats.durationUnit.'],
  giveUnit: ['Pass --duration-unit', 'Set frameStats.durationUnit'],
  confirmGarbage: [
    'Record the page with --url and --garbage to be sure.',
    'Start it with "Frame Stats: Run a Page" to be sure.',
  ],
  findGarbage: [
    'Record with --garbage to see what makes it.',
    'What makes it is known only while allocations are sampled.',
  ],
} satisfies Record<string, [terminal: string, editor: string]>;

export function advice(step: keyof typeof steps): string {
  return steps[step][0];
}

export function inEditorWords(text: string): string {
  return Object.values(steps).reduce((words, [terminal, editor]) => words.replaceAll(terminal, editor), text);
}
