import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Writes the licence of every package that esbuild put into a folder's bundles, as those licences require. */
export async function writeNotices(folder, results) {
  await writeFile(join(folder, 'THIRD-PARTY-NOTICES.txt'), await noticesOf(results));
}

export async function noticesOf(results) {
  const inputs = results.flatMap(({ metafile }) =>
    Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs)),
  );
  const packages = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const notices = await Promise.all([...packages].sort().map(noticeOf));
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}

async function noticeOf(packageFolder) {
  const { name, version, license } = JSON.parse(await readFile(join(packageFolder, 'package.json'), 'utf8'));
  const file = (await readdir(packageFolder)).find((entry) => /^licen[sc]e/i.test(entry));
  const text = file ? await readFile(join(packageFolder, file), 'utf8') : '';
  return `${name} ${version} (${license})\n\n${text.trim()}\n`;
}
