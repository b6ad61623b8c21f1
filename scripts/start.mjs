import { runScript } from './lib/entry.mjs';

await runScript(async () => {
  const { startDemo } = await import('./lib/demo.mjs');
  await startDemo();
});
