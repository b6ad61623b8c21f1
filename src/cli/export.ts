import type { Command } from 'commander';
import { exportCapture, writerFor } from '../captures/save';
import { assess } from '../frames/session/assess';
import { plural } from '../frames/format';
import type { InputOptions } from '../report/input';
import { openInput } from './openInput';
import { addInputOptions } from './inputOptions';
import { printNote } from './terminal';

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description(
      'write a capture as a web page with the panel, as CSV, as a Chrome trace for Perfetto, or as a CPU profile',
    )
    .argument('<file>', 'a recording, or a capture from another tool')
    .argument('<out>', 'a name that ends in .html, .csv, .json, .cpuprofile or .frames.ndjson')
    .option('--force', 'replace <out> if it exists')
    .action(run);
  addInputOptions(command);
}

async function run(
  path: string,
  outPath: string,
  options: InputOptions & { force?: boolean },
): Promise<void> {
  // A mistyped extension is refused before a long read, not after it.
  writerFor(outPath);
  const { session, range } = await openInput(path, options);
  const losses = await exportCapture(session, range, outPath, { force: options.force, input: path });
  for (const warning of [...assess(session, range).warnings, ...losses]) printNote(warning, 'warning');
  const [from, to] = session.timeline.spanOf(range);
  printNote(`Wrote ${plural(to - from, 'frame')} to ${outPath}.`);
}
