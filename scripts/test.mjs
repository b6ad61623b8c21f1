// Usage: npm test -- [stage…] [--newest] [filter…]
import { runScript } from './lib/entry.mjs';

await runScript(async () => {
  const { runStages } = await import('./test/runner.mjs');
  await runStages(process.argv.slice(2));
});
