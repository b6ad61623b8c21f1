// Usage: npm run bench -- [speed | soak | name…]
import { runScript } from './lib/entry.mjs';

await runScript(async () => {
  const { run } = await import('./lib/commands.mjs');
  const { build } = await import('./lib/release.mjs');
  const { ensureChromium } = await import('./vscode/chromium.mjs');
  await ensureChromium();
  await build();
  await run(process.execPath, ['--import', 'tsx', 'bench/run.ts', ...process.argv.slice(2)]);
});
