import { setTimeout as delay } from 'node:timers/promises';
import { activate, leave, settleMs } from '../support/inHost';

export async function run(): Promise<void> {
  await delay(settleMs);
  const startMs = performance.now();
  await activate();
  await leave(performance.now() - startMs);
}
