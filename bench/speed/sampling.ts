import { installNode } from '../../scripts/vscode/install.mjs';
import { profileForm, toLine } from '../../protocol/messages';
import type { SampledRound } from '../programs/sampledGame';
import { median } from '../support/numbers';
import { drain, start } from '../support/program';
import type { realPrograms } from '../support/realCode';
import { amount, atMost, type Row } from '../support/row';

const rounds = 20;
const framesPerRound = 80;

/** Both sides run the same profiler of V8's, so they can differ by the scatter of the measurement, which is this. */
const scatterPercent = 2;

type Mode = 'plain' | 'sampled' | 'allocations' | 'profiled';

/** Newer versions of Node are sampled in another way. */
export default async function benchSampling(): Promise<Row[]> {
  const version = parseInt(process.versions.node);
  return [await samplingRow(version), await samplingRow(24, await installNode('24')), await allocationsRow()];
}

async function samplingRow(version: number, nodePath?: string): Promise<Row> {
  const [plain, sampled, profiled] = await playByTurns('jsnes', ['plain', 'sampled', 'profiled'], nodePath);
  return atMost(scatterPercent, percentAdded(sampled, profiled), '%', {
    what: `Sampling on Node ${version}: the median frame of jsnes, beyond that under the profiler of \`--cpu-prof\``,
    ours: `adds ${amount(percentAdded(sampled, plain), '%')} to ${amount(median(plain), 'ms')}`,
    peer: `adds ${amount(percentAdded(profiled, plain), '%')}`,
  });
}

async function allocationsRow(): Promise<Row> {
  const [sampled, allocations] = await playByTurns('three', ['sampled', 'allocations']);
  return atMost(5, percentAdded(allocations, sampled), '%', {
    what: 'Sampling allocations, added to the median frame of a ray caster in three',
    ours: amount(median(allocations), 'ms'),
    peer: `stacks alone ${amount(median(sampled), 'ms')}`,
  });
}

/** One process plays in each mode by turns. Gives the median frame of each round, by mode. */
async function playByTurns(
  name: keyof typeof realPrograms,
  modes: Mode[],
  nodePath?: string,
): Promise<number[][]> {
  const game = await start('sampledGame', [name], [], nodePath);
  const viewer = drain(await game.said());
  const play = (round: SampledRound) => (game.child.send(round), game.said<number>());
  const mediansMs = modes.map((): number[] => []);
  await play({ frames: 5 * framesPerRound, isProfiled: false });
  for (let round = 0; round < rounds; round++) {
    for (const [at, mode] of modes.entries()) {
      const allocations = mode === 'allocations';
      viewer.write(
        toLine({ type: 'sample', on: allocations || mode === 'sampled', form: profileForm, allocations }),
      );
      mediansMs[at].push(await play({ frames: framesPerRound, isProfiled: mode === 'profiled' }));
    }
  }
  await play({ frames: 0, isProfiled: false });
  return mediansMs;
}

function percentAdded(timesMs: number[], baseMs: number[]): number {
  return 100 * (median(timesMs.map((ms, round) => ms / baseMs[round])) - 1);
}
