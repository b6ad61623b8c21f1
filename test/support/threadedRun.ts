import { waitingName } from '../../protocol/messages';
import { packExactly } from '../../protocol/profile';

export const siteOf = (name, line, url = 'world.c') => ({
  name,
  url,
  line,
  column: 3,
  start: [line - 1, 1],
  mapped: true,
});
const waiting = { name: waitingName, url: '', line: 0, column: 0 };

/** The source of the game that `threadedRun` stands for. */
export const threadedSource = `void main() {
  update(), finish_jobs();
}
void update() {
  move_all();
}
void finish_jobs() {
  mtx_lock(&jobs);
}
void bake() {
  light_all();
}
`;

/**
 * Frames of 10 ms that update for 6 ms, in a zone. Every fiftieth also waits 30 ms for a lock, while worker 1 bakes.
 * Each other worker bakes for 1 ms of every frame. The update allocates 1.4 MB a frame.
 */
export function* threadedRun(count, { workers = 2, url = 'world.c' } = {}) {
  const [main, update, finish, bake] = [
    ['main', 2],
    ['update', 5],
    ['finish_jobs', 8],
    ['bake', 11],
  ].map(([name, line]) => siteOf(name, line, url));
  const loop = siteOf('work', 40, 'jobs.c');
  const lock = { ...siteOf('mtx_lock', 90, 'threads.c'), library: true };
  const [updating, locked, baking, resting] = [
    [update, main],
    [waiting, lock, finish, main],
    [bake, loop],
    [waiting, loop],
  ];
  let [when, fromWhen, frames] = [0, 0, 0];
  const threads = Array.from({ length: workers + 1 }, () => []);
  for (let index = 0; index < count; index++) {
    const waitMs = index % 50 === 49 ? 30 : 0;
    const duration = 10 + waitMs;
    const lay = (samples, parts) =>
      parts.reduce(
        (at, [ms, calls]) => (ms > 0 && samples.push({ when: at, duration: ms, calls }), at + ms),
        when,
      );
    lay(threads[0], [
      [6, updating],
      [waitMs, locked],
      [4, []],
    ]);
    lay(threads[1], [
      [6, resting],
      [waitMs, baking],
      [4, resting],
    ]);
    for (const samples of threads.slice(2))
      lay(samples, [
        [1, baking],
        [duration - 1, resting],
      ]);
    yield [when, duration, { zones: [['update', 0, 6]], gpu: 3 }];
    when += duration;
    frames++;
    if (frames < 100 && index < count - 1) continue;
    for (const [at, samples] of threads.entries())
      yield {
        ...packExactly(samples.splice(0), 0.01),
        interval: 1,
        ...(at > 0 && { thread: `worker ${at}` }),
      };
    const allocated = packExactly([{ when: 0, duration: 1.4e6 * frames, calls: updating }]);
    yield { ...allocated, when: fromWhen, unit: 'bytes', duration: when - fromWhen };
    [fromWhen, frames] = [when, 0];
  }
}
