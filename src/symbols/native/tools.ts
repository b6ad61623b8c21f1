/** The programs that read debug info: how to find them, ask them, and read their answers. */
import { access, constants } from 'node:fs/promises';
import { delimiter, isAbsolute, join } from 'node:path';
import { isFields } from '../../../protocol/fields';

/** What a file's debug info says of an address. Each field is empty, or 0, where it does not say. */
export interface DebugEntry {
  symbol: string;
  file: string;
  line: number;
  column: number;
  /** The line of `file` on which the function begins. */
  startLine: number;
  /** The line that this code was inlined at, where `symbol` is only the function that it ended up in. */
  inlinedAt?: number;
}

export interface SymbolTool {
  name: string;
  program: string;
  /** A tool whose arguments do not depend on the file serves all files from one process. */
  argsFor(path: string): string[];
  /** The line that asks about one address. */
  question(path: string, address: string): string;
  /** Matches once for each address in the output, by the time that the answers before it are whole. */
  answerPattern: RegExp;
  /** Gives the entries of each address, the call that was inlined deepest first. */
  read(output: string): DebugEntry[][];
}

const addressLine = /^0x[\da-f]+\r?\n/gm;

const knownTools: Omit<SymbolTool, 'program'>[] = [
  {
    name: 'llvm-symbolizer',
    argsFor: () => ['--output-style=JSON', '--inlines', '--demangle'],
    question(path, address) {
      if (/["\r\n]/.test(path)) throw new Error('it takes no path with a quotation mark or a line break');
      return `"${path}" ${address}\n`;
    },
    answerPattern: /\n/g,
    read: readJson,
  },
  {
    name: 'addr2line',
    argsFor: (path) => ['--addresses', '--functions', '--inlines', '--demangle', '--exe', path],
    question: (_, address) => `${address}\n`,
    answerPattern: addressLine,
    read: readPairs,
  },
];

/** The tools that are installed, the best first. */
export async function findSymbolTools(): Promise<SymbolTool[]> {
  const found = knownTools.map(async (tool) => ({ ...tool, program: await onPath(tool.name) }));
  return (await Promise.all(found)).filter(({ program }) => program);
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

/** llvm-symbolizer writes a line of JSON for each address. */
function readJson(output: string): DebugEntry[][] {
  return output
    .trim()
    .split('\n')
    .map((line) => {
      const answer: unknown = JSON.parse(line);
      if (!isFields(answer) || !Array.isArray(answer.Symbol)) throw new Error('it cannot read the file');
      return answer.Symbol.filter(isFields).map(toEntry);
    });
}

function toEntry(fields: Record<string, unknown>): DebugEntry {
  const text = (value: unknown) => (typeof value === 'string' ? value : '');
  const [symbol, file, startFile] = [fields.FunctionName, fields.FileName, fields.StartFileName].map(text);
  const [line, column, startLine] = [fields.Line, fields.Column, fields.StartLine].map((n) => Number(n) || 0);
  if (!startFile || !startLine) return { symbol, file, line, column, startLine: 0 };
  // A function has one file. Code that an #include put into its body counts at the function's first line.
  if (startFile !== file) return { symbol, file: startFile, line: 0, column: 0, startLine };
  return { symbol, file, line, column, startLine };
}

/** addr2line writes each address, and then two lines for each call: the function, and `file:line`. */
function readPairs(output: string): DebugEntry[][] {
  const known = (text = '') => (text === '??' ? '' : text);
  return output
    .split(addressLine)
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
function markUnnamed(entries: DebugEntry[]): DebugEntry[] {
  const [first, ...callers] = entries;
  const isRepeated = callers.at(-1)?.symbol === first?.symbol && callers.length > 0;
  return isRepeated ? [{ ...first, inlinedAt: callers[0].line }, ...callers] : entries;
}
