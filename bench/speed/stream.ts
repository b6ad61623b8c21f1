import type { FastGame } from '../programs/fastGame';
import type { FramesRead } from '../programs/reader';
import { start } from '../support/program';
import { amount, atLeast, type Row } from '../support/row';

const frames = 1_000_000;
const targetPerSecond = 100_000;

/** A little over the target, so that the time to read the last frames does not decide the result. */
const sentPerSecond = 1.02 * targetPerSecond;

export default async function benchStream(): Promise<Row[]> {
  const [ours, peer] = [await stream('ours'), await stream('peer')];
  const describe = ({ frames: read, cpuSeconds }: FramesRead) =>
    `${amount(frames - read, 'dropped')}, ${amount((1e9 * cpuSeconds) / read, 'ns')} of CPU a frame`;
  const row = atLeast(targetPerSecond, ours.frames / ours.seconds, 'frames/s', {
    what: 'Stream, game to timeline, a million frames',
    ours: describe(ours),
    peer: `readline and JSON.parse alone: ${describe(peer)}`,
  });
  return [{ ...row, met: row.met && ours.frames === frames }];
}

async function stream(who: 'ours' | 'peer'): Promise<FramesRead & { seconds: number }> {
  const game = await start('fastGame', [frames, sentPerSecond]);
  const reader = await start('reader', [who, await game.said()]);
  await reader.said();
  const startMs = performance.now();
  game.tell();
  await game.said<FastGame>();
  game.tell();
  return { ...(await reader.said<FramesRead>()), seconds: (performance.now() - startMs) / 1000 };
}
