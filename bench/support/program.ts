import { type ChildProcess, fork } from 'node:child_process';
import { on } from 'node:events';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { build, type Platform } from 'esbuild';
import { cacheDir, rootDir } from '../../scripts/lib/paths.mjs';

export interface Program {
  child: ChildProcess;
  /** The next value that it sends. */
  said<Value>(): Promise<Value>;
  tell(): void;
}

const bundles = new Map<string, Promise<string>>();

/** Bundles a file of bench/programs, so that what is timed is built as the product is, with no loader. */
export function bundle(name: string, platform: Platform = 'node'): Promise<string> {
  const outfile = join(cacheDir, 'bench', `${name}.cjs`);
  const entryPoints = [join(rootDir, 'bench/programs', `${name}.ts`)];
  const external = ['vscode', 'frame-stats', 'jsnes', 'three'];
  const built =
    bundles.get(name) ??
    build({ entryPoints, outfile, platform, external, bundle: true }).then(() => outfile);
  bundles.set(name, built);
  return built;
}

export async function start(
  name: string,
  args: unknown[] = [],
  execArgv: string[] = [],
  execPath?: string,
): Promise<Program> {
  const child = fork(await bundle(name), args.map(String), { execArgv, execPath });
  const messages = on(child, 'message', { close: ['disconnect'] });
  return {
    child,
    async said() {
      const { done, value } = await messages.next();
      if (done) throw new Error(`${name} ended before it had answered.`);
      return value[0];
    },
    tell: () => child.send('go'),
  };
}

/** A viewer that reads everything and keeps nothing. */
export function drain(port: number): Socket {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  socket.write('{"type":"hello","protocol":1}\n');
  return socket.resume();
}
