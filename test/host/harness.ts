// node:test cannot run inside an extension host: it reports when its process exits.
import { setTimeout as delay } from 'node:timers/promises';

const timeoutMs = 60_000;
const checkEveryMs = 20;
const tests = [];

export function test(title, body) {
  tests.push({ title, body });
}

export async function runTests() {
  const failures = [];
  for (const { title, body } of tests) {
    const cleanups = [];
    try {
      await body({ after: (cleanup) => cleanups.unshift(cleanup) });
      console.log(`✔ ${title}`);
    } catch (error) {
      console.error(`✖ ${title}\n${error.stack}`);
      failures.push(title);
    }
    for (const cleanup of cleanups) await cleanup();
  }
  if (failures.length > 0) throw new Error(`Failed: ${failures.join('; ')}`);
}

/** For state that VS Code has no event for. Resolves to the first truthy result. */
export async function until(check) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await delay(checkEveryMs)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`It never came true: ${check}`);
}
