import { setTimeout as delay } from 'node:timers/promises';
import { activate, leave } from '../support/inHost';

/** Until the window has finished starting, it takes both cores. */
const settleMs = 10_000;

export async function run(): Promise<void> {
  await delay(settleMs);
  const startMs = performance.now();
  await activate();
  await leave(performance.now() - startMs);
}
