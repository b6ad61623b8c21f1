import { relative } from 'node:path';
import { runScript } from './lib/entry.mjs';
import { addonZipPath, rootDir, tarballPath, vsixPath } from './lib/paths.mjs';

await runScript(async () => {
  const { build, packageAddon, packageExtension, packageHeader, packageSdk } =
    await import('./lib/release.mjs');
  await build();
  await packageExtension();
  await packageSdk();
  await packageAddon();
  for (const path of [vsixPath, tarballPath, await packageHeader(), addonZipPath])
    console.log(`Wrote ${relative(rootDir, path)}`);
});
