import type { Frame } from '../../sdk/src/protocol/messages';
import { seededRandom } from '../../src/frames/compare/random';
import { Session } from '../../src/frames/analysis/session';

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

export function sessionOf(frames: Iterable<Frame>): Session {
  const session = new Session();
  session.apply(hello);
  for (const frame of frames) session.apply(frame);
  return session;
}
