import { relative } from 'node:path';
import { runScript } from './lib/entry.mjs';
import { rootDir, tarballPath, vsixPath } from './lib/paths.mjs';

await runScript(async () => {
  const { build, packageExtension, packageSdk } = await import('./lib/release.mjs');
  await build();
  await packageExtension();
  await packageSdk();
  for (const path of [vsixPath, tarballPath]) console.log(`Wrote ${relative(rootDir, path)}`);
});
