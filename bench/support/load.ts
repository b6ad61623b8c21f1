import type { Frame, GameMessage, Site } from '../../protocol/messages';
import { packProfile } from '../../protocol/profile';
import { seededRandom } from '../../src/frames/compare/random';
import { Session } from '../../src/frames/session/session';

export const fps = 450;
export const framesInAnHour = 3600 * fps;
export const hello = { type: 'hello', protocol: 1, name: 'bench', unit: 'ns' } as const;

const zoneNames = [
  'input',
  'scripts',
  'ai',
  'physics',
  'animation',
  'cull',
  'shadows',
  'draw',
  'ui',
  'audio',
];

/** A game at about 450 FPS with a hitch in a thousand frames; if detailed, with work, ten zones and a counter. */
export function* gameFrames(count: number, isDetailed: boolean): Generator<Frame> {
  const random = seededRandom(450);
  for (let when = 0; count > 0; count--) {
    const duration = Math.round(1e6 * (random() < 0.001 ? 20 + 30 * random() : 1.7 + random()));
    const slot = Math.floor(duration / 12);
    if (isDetailed) {
      const zones = zoneNames.map((name, i): [string, number, number] => [
        name,
        i * slot,
        Math.round(slot * random()),
      ]);
      yield [when, duration, { work: 10 * slot, zones, counters: { 'draw calls': count % 900 } }];
    } else yield [when, duration];
    when += duration;
  }
}

/** Adds each second's profile: a sample a ms, in 1,000 stacks up to 20 deep, of which a few are hot. */
export function* withSamples(frames: Iterable<Frame>): Generator<GameMessage> {
  const random = seededRandom(1000);
  const stacks: Site[][] = [[]];
  for (let id = 1; id < 1000; id++) {
    const callers = stacks[Math.floor(id * random() ** 0.3)];
    const [file, line] = [id % 40, 10 * (id % 300) + 2];
    const site: Site = {
      name: `step${id % 300}`,
      url: `/game/src/part${file}.ts`,
      line,
      column: 3,
      mapped: true,
    };
    stacks.push([{ ...site, start: [line - 1, 1] }, ...callers.slice(-19)]);
  }
  let sampledNs = 0;
  for (const frame of frames) {
    yield frame;
    if (frame[0] < sampledNs + 1e9) continue;
    yield packProfile(
      Array.from({ length: 1000 }, (_, ms) => ({
        when: sampledNs + ms * 1e6,
        duration: 1e6,
        calls: stacks[Math.floor(stacks.length * random() ** 8)],
      })),
    );
    sampledNs += 1e9;
  }
}

export function sessionOf(frames: Iterable<GameMessage>): Session {
  const session = new Session();
  session.apply(hello);
  for (const frame of frames) session.apply(frame);
  return session;
}
