/** The end of `start` that a program sees. */
import { once } from 'node:events';

export const args = process.argv.slice(2);

const never = new Int32Array(new SharedArrayBuffer(4));

export function say(value: unknown): Promise<unknown> {
  return new Promise((resolve) => process.send?.(value, resolve));
}

export function untilTold(): Promise<unknown> {
  return once(process, 'message');
}

export function sleepUntil(ms: number): void {
  Atomics.wait(never, 0, 0, ms - performance.now());
}

/** What `body` gives is the program's last word. */
export function main(body: () => unknown): void {
  process.once('disconnect', () => process.exit());
  void Promise.resolve(body())
    .then((result) => say(result ?? null))
    .then(() => process.exit());
}
