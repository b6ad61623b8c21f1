/** Simulated games for comparisons: a script of scenes, played with the noise of a real machine. */
import type { FrameDetail } from '../../protocol/messages';
import { seededRandom } from '../../src/frames/compare/random';
import { Session } from '../../src/frames/session/session';

export interface Script {
  /** Whether scenes last a number of frames, as in a replay, or of seconds, as in a benchmark. */
  follows: 'frame' | 'time';
  /** Lengths are in frames of 10 ms. A scene's frame time slides from `fromMs` to `toMs`. */
  scenes: { length: number; fromMs: number; toMs: number }[];
}

export interface Take {
  seed: number;
  /** Multiplies the frame times of each scene. */
  slowDown?: (scene: number) => number;
  /** The part of the script that is recorded, from 0 to 1. */
  from?: number;
  to?: number;
  /** The spread of the noise, and the correlation between one frame's noise and the next one's. */
  spread?: number;
  correlation?: number;
  spikeChance?: number;
  /** The spread of a shift of the whole run, as heat makes. */
  runSpread?: number;
}

export function scriptOf(seed: number, length = 3000): Script {
  const random = seededRandom(seed);
  const shares = Array.from({ length: 2 + Math.floor(7 * random()) }, () => 0.3 + random());
  const total = shares.reduce((a, b) => a + b);
  const scenes = shares.map((share) => {
    const fromMs = 5 * 4 ** random();
    return { length: (length * share) / total, fromMs, toMs: fromMs * (0.85 + 0.3 * random()) };
  });
  return { follows: random() < 0.5 ? 'frame' : 'time', scenes };
}

export function steadyScript(length: number): Script {
  return { follows: 'frame', scenes: [{ length, fromMs: 10, toMs: 10 }] };
}

/** Each frame's time, with the number of its scene. */
export function play({ follows, scenes }: Script, take: Take): { ms: number; scene: number }[] {
  const { seed, slowDown = () => 1, from = 0, to = 1 } = take;
  const { spread = 0.08, correlation = 0.9, spikeChance = 0.002, runSpread = 0.007 } = take;
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const total = scenes.reduce((sum, { length }) => sum + length, 0);
  const shift = runSpread * normal();
  const frames = [];
  let [noise, scene, sceneStart] = [normal(), 0, 0];
  for (let at = from * total; at < to * total - 1e-6;) {
    while (at >= sceneStart + scenes[scene].length) sceneStart += scenes[scene++].length;
    const { length, fromMs, toMs } = scenes[scene];
    noise = correlation * noise + Math.sqrt(1 - correlation ** 2) * normal();
    const usualMs = (fromMs + ((toMs - fromMs) * (at - sceneStart)) / length) * slowDown(scene);
    const ms = usualMs * Math.exp(shift + spread * noise) * (random() < spikeChance ? 2 + 3 * random() : 1);
    frames.push({ ms, scene });
    at += follows === 'frame' ? 1 : ms / 10;
  }
  return frames;
}

/** A run of these frames, for `compare`. With `marked`, each scene after the first begins with a mark. */
export function framesOf(frames: { ms: number; scene?: number; detail?: FrameDetail }[], marked = false) {
  const session = new Session();
  session.apply({ type: 'hello', protocol: 1, name: 'game', unit: 'ms' });
  frames.forEach(({ ms, scene, detail }, i) => {
    const when = session.timeline.endMs;
    session.apply([when, ms, detail]);
    if (marked && i > 0 && scene !== frames[i - 1].scene)
      session.apply({ type: 'mark', when, label: `scene ${scene}` });
  });
  return { session, range: session.all };
}
