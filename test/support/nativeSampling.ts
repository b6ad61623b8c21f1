// What sampling has to do on every system that has it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { unpackProfile } from '../../protocol/profile';
import { recordGame, reportOf, runProgram, runSampled } from './native';

/**
 * Gives the report. The game marks each hitch with the name of the function that it plants there. The samples must
 * have that function's lines. So must the causes, except of hitches that a busy machine made the system's, which on
 * Windows look like waits with no place.
 */
export async function assertPlantedCauses(t, command, source, env = {}) {
  const { path, lines } = await recordGame(t, command, env);
  const sites = lines
    .filter(({ type, thread }) => type === 'profile' && !thread)
    .flatMap((profile) => unpackProfile(profile).flatMap(({ calls }) => calls));
  assert.ok(!sites.some(({ address }) => address), 'the recording holds lines, not addresses');
  const report = await reportOf(path);
  const text = readFileSync(source, 'utf8').split('\n');
  const planted = lines.filter(({ type }) => type === 'mark').map(({ label }) => label);
  const missedBy = (places) =>
    planted.filter((name) => {
      const first = text.findIndex((line) => new RegExp(`(void|double|fn) ${name}\\(.*\\{$`).test(line));
      const last = text.findIndex((line, i) => i > first && line === `${/^ */.exec(text[first])[0]}}`);
      return !places.some(({ label, where = '' }) => {
        const [, file, line] = /([^/]+?):(\d+)(:\d+)?$/.exec(where) ?? [];
        const isNamed = label.includes(name) || (env.PATH && /main \(inlined at line \d+\)$/.test(label));
        return isNamed && source.endsWith(file) && line > first && line <= last + 1;
      });
    });
  const unsampled = missedBy(sites.map(({ name, url, line }) => ({ label: name, where: `${url}:${line}` })));
  const missed = missedBy(report.causes);
  const systems = report.causes
    .filter(({ kind, where }) => kind === 'system' || (kind === 'wait' && !where))
    .reduce((sum, { hitches }) => sum + hitches, 0);
  t.diagnostic(`${planted.length - missed.length} of ${planted.length} causes were found`);
  assert.equal(planted.length, 11);
  assert.ok(unsampled.length <= 1, `The samples lack ${unsampled}`);
  assert.ok(missed.length <= 1 + systems, `It missed ${missed}, and found ${JSON.stringify(report.causes)}`);
  return report;
}

const deeds = {
  sleeps: 'cuts no sleep or poll short',
  exceptions: 'does not deadlock with exceptions',
  malloc: 'does not deadlock with malloc',
  dlopen: 'does not deadlock with loading and unloading a library',
  jit: 'does not deadlock with registering generated code',
  fiber: "does not overrun a fiber's small stack",
  fork: 'lets a forked child exit',
};

/** `command` runs test/fixtures/native/undisturbed.cpp. */
export function testUndisturbed(command, names = Object.keys(deeds), env = {}) {
  for (const name of names) {
    test(`sampling ${deeds[name]}`, (t) => assertUndisturbed(t, [...command, name], env));
  }
}

export async function assertUndisturbed(t, command, env = {}) {
  const { game, stream } = await runSampled(t, command, env);
  await stream.find(({ type, thread, interval }) => type === 'profile' && !thread && interval > 0);
  game.tell();
  assert.equal(await game.exited, 0, game.stderr);
}

/** `command` runs test/fixtures/native/host.c on its library, which it is to reload this many times. */
export async function assertLeavesNothing(t, command, reloads, env = {}) {
  const nothing = { overwritten: 0, threads: 0, handles: 0, hooks: 0, mappings: 0 };
  const alone = runProgram(t, [...command, '3'], env);
  assert.deepEqual(await alone.said.find(Boolean), nothing);
  const { game, stream } = await runSampled(t, [...command, String(reloads)], env);
  assert.deepEqual(await game.said.find(Boolean), nothing);
  assert.equal(await game.exited, 0, game.stderr);
  const items = await stream.untilClosed();
  assert.ok(items.filter(({ type }) => type === 'hello').length >= reloads, 'each load was heard');
  assert.ok(
    items.some(({ interval }) => interval > 0),
    'it was sampled',
  );
}
