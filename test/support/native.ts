// Builds and runs games that are not JavaScript.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { outputOf } from '../../scripts/lib/commands.mjs';
import { aptInstall, canUseApt, ensureCommand } from '../../scripts/lib/debian.mjs';
import { cacheDir, headerPath, rootDir } from '../../scripts/lib/paths.mjs';
import { profileForm, recorderPortVariable, toLine } from '../../protocol/messages';
import { Inbox } from './sdkGame';

export const builtDir = join(cacheDir, 'native');
export const cliPath = join(rootDir, 'sdk/bin/frame-stats.js');
export const fixture = (path) => join(rootDir, 'test/fixtures', path);
export const strictFlags = ['-Wall', '-Wextra', '-Wpedantic', '-Werror'];

const packagesOf = {
  gcc: ['gcc', 'libc6-dev'],
  'g++': ['g++'],
  clang: ['clang', 'libclang-rt-dev'],
  'clang++': ['clang', 'libclang-rt-dev'],
  'aarch64-linux-gnu-gcc': ['gcc-aarch64-linux-gnu', 'libc6-dev-arm64-cross'],
  'x86_64-w64-mingw32-gcc': ['gcc-mingw-w64-x86-64-win32'],
  'x86_64-w64-mingw32-g++': ['g++-mingw-w64-x86-64-win32'],
};

/** Compiles one file against the joined header, as C11 or C++17 by the compiler's name. Gives the result's path. */
export async function compile(compiler, source, name, flags = []) {
  const isForWindows = compiler.includes('mingw');
  const output = join(builtDir, name + (isForWindows ? '.exe' : ''));
  mkdirSync(dirname(output), { recursive: true });
  await outputOf(await ensureCommand(compiler, packagesOf[compiler]), [
    ...(compiler.endsWith('++') ? ['-std=c++17', '-x', 'c++'] : ['-std=c11']),
    ...[...strictFlags, '-g', '-I', dirname(headerPath), source, '-o', output],
    ...(isForWindows ? ['-static', '-lws2_32'] : ['-pthread']),
    ...flags,
  ]);
  return output;
}

/** A program to put before a command, so that the game is sampled by timers whatever the system allows. */
export function withoutPerfEvents() {
  return compile('gcc', fixture('native/without_events.c'), 'without-events');
}

const debianCrates = '/usr/share/cargo/registry';

/** Runs a command of Cargo on the crate in `folder`. Where it can, it takes `cc` from Debian, and needs no network. */
export async function cargo(folder, command, ...args) {
  const hasCrate = () => existsSync('/usr/share/doc/librust-cc-dev');
  if (!hasCrate() && canUseApt()) await aptInstall(['librust-cc-dev']);
  const source = ['source.crates-io.replace-with="debian"', `source.debian.directory="${debianCrates}"`];
  const config = hasCrate() && command !== 'fmt' ? source.flatMap((line) => ['--config', line]) : [];
  return outputOf(
    await ensureCommand('cargo', ['cargo', 'rust-clippy', 'rustfmt']),
    [command, ...config, ...args],
    {
      cwd: join(rootDir, folder),
      env: { ...process.env, CARGO_TARGET_DIR: join(builtDir, 'cargo') },
    },
  );
}

/** Gives the path of the program `name`, built for release. */
export async function buildRust(folder, name) {
  await cargo(folder, 'build', '--release', '--bin', name);
  return join(builtDir, 'cargo/release', name + (process.platform === 'win32' ? '.exe' : ''));
}

/** Runs a program until the test ends. Lines of JSON on its stdout arrive in `said`. */
export function runProgram(t, [program, ...args], env = {}) {
  const child = spawn(program, args, { cwd: rootDir, env: { ...process.env, ...env } });
  const game = {
    child,
    said: new Inbox(),
    stderr: '',
    exited: once(child, 'exit').then(([code, signal]) => code ?? signal),
    tell: () => child.stdin.write('\n'),
  };
  child.stderr.on('data', (text) => (game.stderr += text));
  child.stdin.on('error', () => {});
  createInterface(child.stdout)
    .on('line', (line) => /^["[{\d]/.test(line) && game.said.add(JSON.parse(line)))
    .on('close', () => game.said.close());
  t.after(() => {
    child.kill('SIGKILL');
    return game.exited;
  });
  return game;
}

/** Runs a game for a recorder that asks for samples. All that the game sends, in any run, arrives in `stream`. */
export async function runSampled(t, command, env = {}) {
  const stream = Object.assign(new Inbox(), { frames: () => stream.items.filter(Array.isArray) });
  const recorder = createServer((socket) => {
    socket.on('error', () => {});
    socket.write(
      toLine({ type: 'hello', protocol: 1 }) + toLine({ type: 'sample', on: true, form: profileForm }),
    );
    createInterface(socket)
      .on('line', (line) => stream.add(JSON.parse(line)))
      .on('error', () => {});
  }).listen(0, '127.0.0.1');
  t.after(() => recorder.close());
  await once(recorder, 'listening');
  const game = runProgram(t, command, { ...env, [recorderPortVariable]: String(recorder.address().port) });
  void game.exited.then(() => recorder.close(() => stream.close()));
  return { game, stream };
}

/** Records a game with the command line. Gives the recording's path and lines, and what the command printed. */
export async function recordGame(t, command, env = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'native game '));
  t.after(() => rm(folder, { recursive: true }));
  const path = join(folder, 'run.frames.ndjson');
  const recorder = runProgram(t, [process.execPath, cliPath, 'record', path, '--', ...command], env);
  assert.equal(await recorder.exited, 0, recorder.stderr);
  const lines = (await readFile(path, 'utf8')).trim().split('\n');
  return { path, lines: lines.map((line) => JSON.parse(line)), stderr: recorder.stderr };
}

export async function reportOf(path) {
  return JSON.parse(await outputOf(process.execPath, [cliPath, 'report', path, '--json']));
}
