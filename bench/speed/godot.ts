import { join } from 'node:path';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { godotProject } from '../../test/support/godot';
import { cliPath } from '../../test/support/native';
import { median } from '../support/numbers';
import { amount, noted, type Row } from '../support/row';

const rounds = 7;

/** Records one game with Godot's profiler and without it, by turns, since the machine drifts. */
export default async function benchGodot(): Promise<Row[]> {
  const endings: (() => unknown)[] = [];
  const scope = { after: (end: () => unknown) => endings.push(end) };
  const { folder, command, env } = await godotProject(
    scope,
    join(import.meta.dirname, '../programs/scripts.gd'),
  );
  const path = join(folder, '..', 'run.frames.ndjson');
  const cli = (...args: string[]) =>
    outputOf(process.execPath, [cliPath, ...args], { env: { ...process.env, ...env } });
  const medianFrameMs = async (...flags: string[]): Promise<number> => {
    // With a fixed step, Godot does not sleep between frames.
    await cli('record', path, '--force', ...flags, '--', ...command, '--fixed-fps', '60');
    return JSON.parse(await cli('report', path, '--json')).p50Ms;
  };
  const [profiled, plain]: number[][] = [[], []];
  try {
    for (let round = 0; round < rounds; round++) {
      profiled.push(await medianFrameMs());
      plain.push(await medianFrameMs('--no-sampling'));
    }
  } finally {
    for (const end of endings) await end();
  }
  return [
    noted(100 * (median(profiled.map((ms, i) => ms / plain[i])) - 1), '%', {
      what: "Godot's profiler, added to a frame of 2,000 short script calls",
      ours: amount(median(profiled), 'ms'),
      peer: `not profiled ${amount(median(plain), 'ms')}`,
    }),
  ];
}
