import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, parse } from 'node:path';
import type { Row } from './support/row';

const groups = ['speed', 'soak'];
const benches = groups.flatMap((group) =>
  readdirSync(join(import.meta.dirname, group)).map((file) => ({ group, name: parse(file).name })),
);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ['speed'];
const known = [...groups, ...benches.map(({ name }) => name)];
const unknown = wanted.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no benchmark named ${unknown}. Choose from ${known.join(', ')}.`);

const rows: Row[] = [];
for (const { group, name } of benches) {
  if (!wanted.includes(group) && !wanted.includes(name)) continue;
  console.error(`▶ ${name}`);
  rows.push(...(await (await import(`./${group}/${name}.ts`)).default()));
}

console.log(
  `\nNode ${process.versions.node} on ${process.platform}, ${cpus().length} × ${cpus()[0].model}\n`,
);
console.log('| What | Ours | Peer | Result | Target | Met |\n|---|---|---|---|---|---|');
for (const { what, ours, peer, result, target, met } of rows) {
  console.log(`| ${[what, ours, peer, result, target, target && (met ? 'yes' : '**no**')].join(' | ')} |`);
}
process.exitCode = rows.every(({ met }) => met) ? 0 : 1;
