import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { toLine } from '../../protocol/messages';
import { sdkDir } from '../../scripts/lib/paths.mjs';
import { scratch } from './captures';

/** Has the built command line export a recording of `messages` as a web page, and gives the page's path. */
export async function exportPage(messages, name = 'run') {
  const [recording, page] = [scratch(`${name}.frames.ndjson`), scratch(`${name}.html`)];
  await writeFile(recording, messages.map(toLine).join(''));
  const command = [join(sdkDir, 'bin/frame-stats.js'), 'export', recording, page];
  await promisify(execFile)(process.execPath, command, { timeout: 120_000 });
  return page;
}
