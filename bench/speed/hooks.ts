import { profileForm } from '../../protocol/messages';
import { median } from '../support/numbers';
import { amount, atMost, noted, type Row } from '../support/row';
import { type Scene, sceneFiles, scenePage } from '../support/scenes';
import { type Site, withSite } from '../support/site';

const warmUpFrames = 60;
const timedFrames = 120;

/** Each is a new process, since code is never compiled quite the same twice. */
const rounds = 3;

type Side = 'plain' | 'watched' | 'sampled';

const scenes: Scene[] = ['three', 'bare', 'sprites'];

/**
 * The CPU time that the hooks add to a page's main thread. Two runs of three.js differ by a quarter, which would drown
 * it. So for WebGL it is measured on bare draw calls, and set against the frame of three.js when that makes as many.
 */
export default function benchHooks(): Promise<Row[]> {
  const pages = scenes.flatMap((scene) => [
    [`/${scene}/plain`, scenePage(scene, false)],
    [`/${scene}/hooked`, scenePage(scene, true)],
  ]);
  return withSite({ ...sceneFiles, ...Object.fromEntries(pages) }, async (site) => {
    const [engineMs] = await mediansOf(site, 'three', ['plain']);
    const [bareMs, watchedMs, sampledMs] = await mediansOf(site, 'bare', ['plain', 'watched', 'sampled']);
    const [spritesMs, watchedSpritesMs] = await mediansOf(site, 'sprites', ['plain', 'watched']);
    const cost = (what: string, addedMs: number, frameMs: number) =>
      [
        (100 * addedMs) / frameMs,
        '%',
        { what, ours: `${amount(addedMs, 'ms')} more a frame`, peer: `unwatched ${amount(frameMs, 'ms')}` },
      ] as const;
    return [
      atMost(3, ...cost('A watched page: 2,000 meshes in three.js', watchedMs - bareMs, engineMs)),
      atMost(
        3,
        ...cost('A watched page: 2,000 sprites on a 2D canvas', watchedSpritesMs - spritesMs, spritesMs),
      ),
      noted(...cost("The same meshes, with the page's own profiler", sampledMs - bareMs, engineMs)),
    ];
  });
}

/** The sides take turns, so that a change in the machine's load falls on all of them. */
async function mediansOf(site: Site, scene: Scene, sides: Side[]): Promise<number[]> {
  const timesMs = sides.map(() => new Float64Array(rounds));
  for (let round = 0; round < rounds; round++)
    for (const [i, side] of sides.entries()) timesMs[i][round] = await cpuMsPerFrame(site, scene, side);
  return timesMs.map(median);
}

async function cpuMsPerFrame(site: Site, scene: Scene, side: Side): Promise<number> {
  const path = { plain: 'plain', watched: 'hooked', sampled: 'hooked?profiling' }[side];
  const page = await site.open(`/${scene}/${path}`);
  const viewer = side === 'plain' ? undefined : await site.watch();
  if (side === 'sampled') viewer?.client.send({ type: 'sample', on: true, form: profileForm });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const cpuMsAfter = async (frames: number) => {
    await page.evaluate(`drawn(${frames})`);
    const { metrics } = await devtools.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'ThreadTime')!.value;
  };
  const fromMs = await cpuMsAfter(warmUpFrames);
  const toMs = await cpuMsAfter(timedFrames);
  const expected = side === 'sampled' ? 'profile' : 'spans';
  if (viewer && !viewer.messages.some((message) => 'type' in message && message.type === expected))
    throw new Error(`The viewer got no ${expected} message.`);
  return (toMs - fromMs) / timedFrames;
}
