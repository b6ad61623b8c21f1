/** The parts into which each frame's time is split. docs/figures.md defines each. */

export const parts = [
  'code',
  'garbage',
  'browser',
  'graphics',
  'gpu',
  'wait',
  'system',
  'idle',
  'unknown',
] as const;

export type Part = (typeof parts)[number];

/** The time of each part, in ms. The parts of a frame add up to its duration, less our own overhead. */
export type Account = Record<Part, number>;

export const partTitles: Record<Part, string> = {
  code: 'Code',
  garbage: 'Garbage collection',
  browser: 'Browser',
  graphics: 'Graphics calls',
  gpu: 'Waiting for the GPU',
  wait: 'Waiting',
  system: 'System',
  idle: 'Idle',
  unknown: 'Unknown',
};

export function emptyAccount(): Account {
  return { code: 0, garbage: 0, browser: 0, graphics: 0, gpu: 0, wait: 0, system: 0, idle: 0, unknown: 0 };
}

/** Adds `other`, times `factor`, to `account`. It runs for every frame, and a loop over `parts` would be slower. */
export function addAccount(account: Account, other: Account, factor = 1): Account {
  account.code += factor * other.code;
  account.garbage += factor * other.garbage;
  account.browser += factor * other.browser;
  account.graphics += factor * other.graphics;
  account.gpu += factor * other.gpu;
  account.wait += factor * other.wait;
  account.system += factor * other.system;
  account.idle += factor * other.idle;
  account.unknown += factor * other.unknown;
  return account;
}

/** The account of one of `frames` frames, whose parts add up to `sum`. */
export function meanAccount(sum: Account, frames: number): Account {
  return addAccount(emptyAccount(), sum, frames && 1 / frames);
}

/** The time for which the thread ran, whatever it ran. */
export function busyMs({ code, garbage, browser, graphics }: Account): number {
  return code + garbage + browser + graphics;
}
