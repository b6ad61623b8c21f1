import { runScript } from './lib/entry.mjs';

await runScript(async () => {
  const { run } = await import('./lib/commands.mjs');
  const { build, packageExtension } = await import('./lib/release.mjs');
  await build();
  await packageExtension();
  await run(process.execPath, ['--import', 'tsx', 'test/screenshots.ts']);
});
