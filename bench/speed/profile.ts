import { readFile } from 'node:fs/promises';
import type { Profiler } from 'node:inspector';
import { dirname, join } from 'node:path';
import { profileReportOf } from '../../src/frames/analysis/profile/rows';
import { runAtOnce } from '../../src/frames/sliced';
import type { ProfiledHour } from '../programs/profiledHour';
import { megabytes } from '../support/numbers';
import { bundle, start } from '../support/program';
import type { realPrograms } from '../support/realCode';
import { watchRealGame } from '../support/realGame';
import { amount, atMost, type Row } from '../support/row';

const frames = 1500;

/** Percentages of the busy time by function, the greatest first. */
type Shares = [name: string, percent: number][];

export default async function benchProfile(): Promise<Row[]> {
  const hour = await (await start('profiledHour', [], ['--expose-gc'])).said<ProfiledHour>();
  return [
    ...(await agreementRows('jsnes')),
    ...(await agreementRows('three')),
    atMost(32, megabytes(hour.heldBytes), 'MB', { what: "An hour's profile, in memory", ours: '' }),
    atMost(100, hour.flameMs, 'ms', { what: 'The same: its first flame graph', ours: '' }),
    atMost(16, hour.longestHoldMs, 'ms', { what: 'The same: the longest hold', ours: '' }),
  ];
}

/** Both profilers watch the same run, since V8 inlines other functions in each. */
async function agreementRows(name: keyof typeof realPrograms): Promise<Row[]> {
  const folder = dirname(await bundle('realGame'));
  const flags = ['--cpu-prof', `--cpu-prof-dir=${folder}`, `--cpu-prof-name=${name}.cpuprofile`];
  const { live, play, end } = await watchRealGame(name, flags);
  let recordedBytes = 0;
  live.on('message', (message) => {
    if (!Array.isArray(message) && message.type === 'profile')
      recordedBytes += JSON.stringify(message).length;
  });
  live.setSampling(true);
  await play(frames);
  await end();

  const { session } = live;
  const ours = sharesOf(
    runAtOnce(profileReportOf(session, session.all)).profile.map((row) => [row.label, row.selfMs]),
  );
  const peer = sharesInV8(JSON.parse(await readFile(join(folder, `${name}.cpuprofile`), 'utf8'))).slice(0, 3);
  const ourTop = new Map(ours.slice(0, 5));
  const listed = (shares: Shares) => shares.map(([name, share]) => `${name} ${share.toFixed(0)}%`).join(', ');
  return [
    atMost(
      5,
      Math.max(...peer.map(([name, share]) => Math.abs(share - (ourTop.get(name) ?? Infinity)))),
      'points',
      {
        what: `The top functions of ${name}: the greatest difference`,
        ours: listed(ours.slice(0, 3)),
        peer: `--cpu-prof ${listed(peer)}`,
      },
    ),
    atMost(2, megabytes(recordedBytes) / (session.all.toMs / 60_000), 'MB', {
      what: 'The same: added to a recording in a minute',
      ours: `over ${amount(session.all.toMs / 1000, 's')}`,
    }),
  ];
}

function sharesInV8({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): Shares {
  const names = new Map(nodes.map(({ id, callFrame }) => [id, callFrame.functionName]));
  const times = samples.map((id, at): Shares[0] => [String(names.get(id)), timeDeltas[at + 1] ?? 0]);
  return sharesOf(times.filter(([name]) => name !== '(idle)'));
}

function sharesOf(times: [name: string, time: number][]): Shares {
  const total = times.reduce((sum, [, time]) => sum + time, 0);
  const shares = new Map<string, number>();
  for (const [name, time] of times) shares.set(name, (shares.get(name) ?? 0) + (100 * time) / total);
  return [...shares].sort((a, b) => b[1] - a[1]);
}
