import assert from 'node:assert/strict';
import { mkdtemp, rename, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { NativeResolver } from '../../src/symbols/native/resolver';
import { buildRust, compile, fixture, recordGame, reportOf, runProgram } from '../support/native';
import { assertPlantedCauses } from '../support/nativeSampling';
import { ofType, watch } from '../support/sdkGame';

const [inCpp, inRust] = [fixture('native/planted.cpp'), fixture('native/planted.rs')];
await ensureCommand('llvm-symbolizer', ['llvm']);
const [planted, rust, reloads] = await Promise.all([
  compile('g++', inCpp, 'planted', ['-O2']),
  buildRust('test/fixtures/rust', 'planted'),
  compile('gcc', fixture('native/reloads.c'), 'reloads', ['-ldl', '-fsanitize=thread']),
]);

/** A PATH that has these programs, and no other. */
async function pathWith(t, ...programs) {
  const folder = await mkdtemp(join(tmpdir(), 'tools '));
  t.after(() => rm(folder, { recursive: true }));
  for (const name of programs) await symlink(await ensureCommand(name, ['binutils']), join(folder, name));
  return { PATH: folder };
}

test('planted causes in optimised C++ are found, and slow frames have a profile', async (t) => {
  const { profile } = await assertPlantedCauses(t, [planted], inCpp);
  const { selfMs, totalMs } = profile.find(({ label }) => label === 'relax_springs');
  assert.ok(selfMs > 0 && totalMs <= profile.find(({ label }) => label === 'main').totalMs);
});

test('addr2line finds their lines too, though it cannot name all that is inlined', async (t) => {
  await assertPlantedCauses(t, [planted], inCpp, await pathWith(t, 'addr2line'));
});

test('planted causes in optimised Rust are found', async (t) => {
  await assertPlantedCauses(t, [rust], inRust);
});

test('with no tool, it says what to install, and names no function', async (t) => {
  const { path, stderr } = await recordGame(t, [planted], await pathWith(t));
  assert.match(stderr, /neither llvm-symbolizer nor addr2line/);
  assert.deepEqual(
    (await reportOf(path)).causes.filter(({ kind }) => kind === 'function'),
    [],
  );
});

const resolve = async (resolver, calls) => (await resolver.resolveStacks([calls]))[0];

const buildLibrary = (name, ...flags) =>
  compile('gcc', fixture('native/library.c'), name, ['-shared', '-fPIC', ...flags]);

/** Plays the game that reloads `library`, and resolves its hitches as a viewer would. */
async function playReloads(t, library, refusal?) {
  const game = runProgram(t, [reloads, library]);
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  viewer.send({ type: 'sample', on: true });
  const warnings = [];
  const resolver = new NativeResolver({ refusal: () => refusal, warn: (text) => warnings.push(text) });
  const isInLibrary = ({ calls }) => calls[0]?.url === library;
  async function nextHitch() {
    const { stacks } = await viewer.next(({ stacks }) => stacks?.some(isInLibrary));
    return resolve(resolver, stacks.find(isInLibrary).calls);
  }
  return { game, viewer, warnings, nextHitch };
}

test('a file that is built again gives no lines until the game loads it, and then its own', async (t) => {
  const library = await buildLibrary('rebuilt.so', '-DLINE=100');
  const { game, viewer, warnings, nextHitch } = await playReloads(t, library);
  await viewer.find(({ stacks }) => JSON.stringify(stacks)?.includes('rebuilt.so'));
  await rename(await buildLibrary('next.so', '-DLINE=200'), library);
  const [stale, caller] = await nextHitch();
  assert.deepEqual([stale.line, caller.name], [undefined, 'main']);
  assert.match(warnings.join(), /rebuilt\.so was built again after the game loaded it/);
  game.tell();
  await viewer.find(ofType('mark'));
  const [{ name, line }] = await nextHitch();
  assert.deepEqual([name, line, game.stderr], ['hitch', 200, '']);
});

test('with no debug info it names the function, and says how to get its lines', async (t) => {
  const library = await buildLibrary('bare.so', '-DLINE=1', '-g0');
  const { viewer } = await playReloads(t, library);
  const { stacks } = await viewer.find(({ stacks }) =>
    stacks?.some(({ calls }) => calls[0]?.url === library),
  );
  const { calls } = stacks.find(({ calls }) => calls[0]?.url === library);
  const warnings = [];
  const resolver = new NativeResolver({ refusal: () => undefined, warn: (text) => warnings.push(text) });
  const [alone] = await resolve(resolver, calls.slice(0, 1));
  assert.deepEqual([alone.name, alone.line, alone.library], ['hitch', 0, false]);
  assert.match(warnings.join(), /bare\.so has no debug info.*-g/);
  const [beside] = await resolve(resolver, calls);
  assert.equal(beside.library, true, 'beside code that has lines, it is a library');
});

test('where no tool may be run, it says why, and addresses stay as they are', async (t) => {
  const { warnings, nextHitch } = await playReloads(t, await buildLibrary('far.so', '-DLINE=1'), 'Not here.');
  const [site] = await nextHitch();
  assert.deepEqual([site.address > 0, site.name, warnings], [true, undefined, ['Not here.']]);
});

test('a freeze in a system call names the line that waits', async (t) => {
  const source = fixture('senders/game.c');
  const game = runProgram(t, [await compile('gcc', source, 'freezes', ['-O1'])], { GAME_PORT: '-1' });
  const viewer = await watch(t, (await game.said.find(Boolean)).port);
  await viewer.find(ofType('controls'));
  viewer.send({ type: 'sample', on: true });
  viewer.send({ type: 'run', name: 'freeze' });
  const { calls } = await viewer.find(ofType('freeze'));
  const sites = await resolve(new NativeResolver({ refusal: () => undefined, warn: assert.fail }), calls);
  assert.deepEqual(
    sites.filter(({ library }) => !library).map(({ name }) => name),
    ['nap_ms', 'main'],
  );
});
