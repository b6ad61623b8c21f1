import { writeFile } from 'node:fs/promises';
import { type GameMessage, type Site, toLine } from '../../protocol/messages';
import { packProfile } from '../../protocol/profile';
import { seededRandom } from '../../src/frames/compare/random';
import { hello } from './load';

const framesASecond = 60;

/** A sample a ms on each thread, in 1,000 stacks up to 20 deep, of which a few are hot. */
export function writeProfiledGame(path: string, seconds: number, otherThreads = 0): Promise<void> {
  function* lines(): Generator<string> {
    yield toLine(hello);
    for (const messages of profiledSeconds(seconds, otherThreads)) yield messages.map(toLine).join('');
  }
  return writeFile(path, lines());
}

/** A game at 60 FPS with three zones, a counter, and a hitch in every 500 frames or so. */
function* profiledSeconds(seconds: number, otherThreads: number): Generator<GameMessage[]> {
  const random = seededRandom(1000);
  const stacks = stacksOf(random);
  for (let [second, when] = [0, 0]; second < seconds; second++) {
    const messages: GameMessage[] = [];
    while (when < (second + 1) * 1e9) {
      const duration = Math.round((1e9 / framesASecond) * (random() < 0.002 ? 4 : 0.95 + 0.1 * random()));
      const third = Math.floor(duration / 3);
      const zones = ['update', 'physics', 'draw'].map((name, at): [string, number, number] => [
        name,
        at * third,
        Math.round(third * random()),
      ]);
      messages.push([when, duration, { work: 3 * third, zones, counters: { 'draw calls': second % 900 } }]);
      when += duration;
    }
    for (let thread = 0; thread <= otherThreads; thread++) {
      const samples = Array.from({ length: 1000 }, (_, ms) => ({
        when: second * 1e9 + ms * 1e6,
        duration: 1e6,
        calls: stacks[1 + Math.floor((stacks.length - 1) * random() ** 8)],
      }));
      messages.push({
        ...packProfile(samples),
        interval: 1e6,
        ...(thread > 0 && { thread: `worker ${thread}` }),
      });
    }
    yield messages;
  }
}

function stacksOf(random: () => number): Site[][] {
  const stacks: Site[][] = [[]];
  for (let id = 1; id < 1000; id++) {
    const callers = stacks[Math.floor(id * random() ** 0.3)];
    const [url, line] = [`/game/src/part${id % 40}.ts`, 10 * (id % 300) + 2];
    const site: Site = { name: `step${id % 300}`, url, line, column: 3, start: [line - 1, 1], mapped: true };
    stacks.push([site, ...callers.slice(-19)]);
  }
  return stacks;
}
