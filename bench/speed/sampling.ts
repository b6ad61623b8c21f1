import { installNode } from '../../scripts/vscode/install.mjs';
import { median } from '../support/numbers';
import { watchRealGame } from '../support/realGame';
import { amount, atMost, type Row } from '../support/row';

const rounds = 50;
const framesPerRound = 120;

/** These may still be in the state of the round before. */
const leadingFrames = 20;

/** Newer versions of Node are sampled in another way. */
export default async function benchSampling(): Promise<Row[]> {
  return [...(await rowsOn(parseInt(process.versions.node))), ...(await rowsOn(24, await installNode('24')))];
}

/** The same emulator, with sampling on and off by turns. */
async function rowsOn(version: number, nodePath?: string): Promise<Row[]> {
  const { live, play, end } = await watchRealGame('jsnes', [], nodePath);
  const { timeline } = live.session;
  const [sampledMs, plainMs, handOversMs]: number[][] = [[], [], []];
  await play(5 * framesPerRound);
  for (let round = 0; round < 2 * rounds; round++) {
    const isSampled = round % 2 === 0;
    live.setSampling(isSampled);
    const frames = (await play(framesPerRound)).slice(leadingFrames);
    (isSampled ? sampledMs : plainMs).push(median(frames.map((index) => timeline.durationAt(index))));
    if (isSampled) handOversMs.push(...frames.map((index) => timeline.overheadAt(index)).filter(Boolean));
  }
  await end();
  return [
    atMost(3, 100 * (median(sampledMs.map((ms, round) => ms / plainMs[round])) - 1), '%', {
      what: `Sampling on Node ${version}, added to the median frame of jsnes`,
      ours: amount(median(sampledMs), 'ms'),
      peer: `not sampled ${amount(median(plainMs), 'ms')}`,
    }),
    atMost(1, median(handOversMs), 'ms', {
      what: 'The same: the median hand-over',
      ours: `longest ${amount(Math.max(...handOversMs), 'ms')}`,
    }),
  ];
}
