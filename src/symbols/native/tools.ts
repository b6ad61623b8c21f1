/** Runs the programs that read debug info. */
import { execFile } from 'node:child_process';
import { access, constants } from 'node:fs/promises';
import { constants as osConstants, setPriority } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import { isFields } from '../../../protocol/fields';

/** What a file says of an address. Each field is empty, or 0, where it does not say. */
export interface Place {
  symbol: string;
  file: string;
  line: number;
  column: number;
  startLine: number;
  /** The line that this code was inlined at, where `symbol` is only the function that it ended up in. */
  inlinedAt?: number;
}

/** For each address, the call that was inlined deepest comes first. */
export type Lookup = (path: string, addresses: readonly number[]) => Promise<Place[][]>;

/** For one run of a tool. */
export const maxSymbolizerMs = 60_000;
export const maxSymbolizerOutput = 64 << 20;

const tools = [
  {
    name: 'llvm-symbolizer',
    args: ['--output-style=JSON', '--inlines', '--demangle', '--obj'],
    read: readJson,
  },
  {
    name: 'addr2line',
    args: ['--addresses', '--functions', '--inlines', '--demangle', '--exe'],
    read: readPairs,
  },
];

/** Undefined if no tool is installed. If one fails, as an old one does, the next is tried. */
export async function findLookup(): Promise<Lookup | undefined> {
  const found = await Promise.all(tools.map(async (tool) => ({ ...tool, program: await onPath(tool.name) })));
  const installed = found.filter(({ program }) => program);
  if (installed.length === 0) return undefined;
  return async (path, addresses) => {
    const input = addresses.map((address) => `0x${address.toString(16)}\n`).join('');
    let failure;
    for (const { name, program, args, read } of installed) {
      try {
        const places = read(await run(program, [...args, path], input));
        if (places.length === addresses.length) return places;
      } catch (error) {
        failure = `${name}: ${(error as Error).message.split('\n').findLast(Boolean)}`;
      }
    }
    throw new Error(failure ?? 'the answer was incomplete');
  };
}

/** Windows would also look in the working folder, and so would a relative entry: neither is ours to trust. */
async function onPath(name: string): Promise<string> {
  for (const folder of (process.env.PATH ?? '').split(delimiter).filter(isAbsolute)) {
    const path = join(folder, process.platform === 'win32' ? `${name}.exe` : name);
    const canRun = await access(path, constants.X_OK).then(
      () => true,
      () => false,
    );
    if (canRun) return path;
  }
  return '';
}

function run(program: string, args: string[], input: string): Promise<string> {
  // With that variable set, either tool would ask a server for debug info.
  const env = { ...process.env, DEBUGINFOD_URLS: '' };
  const options = { env, timeout: maxSymbolizerMs, maxBuffer: maxSymbolizerOutput, windowsHide: true };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, output) =>
      error ? reject(error) : resolve(output),
    );
    child.stdin?.on('error', () => {}).end(input);
    try {
      // It shares the machine with the game.
      if (child.pid) setPriority(child.pid, osConstants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It has ended already.
    }
  });
}

/** A line of JSON for each address. */
function readJson(output: string): Place[][] {
  const text = (value: unknown) => (typeof value === 'string' ? value : '');
  return output
    .trim()
    .split('\n')
    .map((line) => {
      const answer: unknown = JSON.parse(line);
      if (!isFields(answer) || !Array.isArray(answer.Symbol)) throw new Error('it cannot read the file');
      return answer.Symbol.filter(isFields).map((place) => ({
        symbol: text(place.FunctionName),
        file: text(place.FileName),
        line: Number(place.Line) || 0,
        column: Number(place.Column) || 0,
        startLine: place.StartFileName === place.FileName ? Number(place.StartLine) || 0 : 0,
      }));
    });
}

/** Each address, and then two lines for each call: the function, and `file:line`. */
function readPairs(output: string): Place[][] {
  const known = (text = '') => (text === '??' ? '' : text);
  return output
    .split(/^0x[\da-f]+\r?\n/m)
    .slice(1)
    .map((answer) =>
      [...answer.matchAll(/(.*)\r?\n(.*):(\d+|\?).*/g)].map(([, symbol, file, line]) => ({
        symbol: known(symbol),
        // With no debug info it gives the object file's name, and no line.
        file: line === '?' && !/[\\/]/.test(file) ? '' : known(file),
        line: Number(line) || 0,
        column: 0,
        startLine: 0,
      })),
    )
    .map(markUnnamed);
}

/** For an inlined C++ function with no mangled name, such as a static one, addr2line repeats the outermost symbol. */
function markUnnamed(places: Place[]): Place[] {
  const [first, ...callers] = places;
  const isRepeated = callers.at(-1)?.symbol === first?.symbol && callers.length > 0;
  return isRepeated ? [{ ...first, inlinedAt: callers[0].line }, ...callers] : places;
}
