import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { constants, setPriority } from 'node:os';
import type { DebugEntry, SymbolTool } from './tools';

/** For one batch of addresses. */
export const maxSymbolizerMs = 60_000;
export const maxSymbolizerOutput = 64 << 20;

/** A tool that is asked nothing for this long is ended. On Windows, no build can replace a file that it has open. */
const idleMs = process.platform === 'win32' ? 3000 : 30_000;

/**
 * A tool's process. It stays running between questions, because loading debug info is most of its
 * work, and it shares the machine with the game.
 */
export class ToolProcess {
  private child?: ChildProcessWithoutNullStreams;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly tool: SymbolTool,
    private readonly args: string[],
  ) {}

  /** Gives the entries of each address. Ask again only once this has settled. */
  async lookUp(path: string, addresses: readonly number[]): Promise<DebugEntry[][]> {
    clearTimeout(this.idleTimer);
    try {
      // The answer for one more address shows that the last real answer is whole.
      const questions = [...addresses, 0].map((address) =>
        this.tool.question(path, `0x${address.toString(16)}`),
      );
      const output = await this.ask((this.child ??= this.start()), questions);
      this.idleTimer = setTimeout(() => this.end(), idleMs).unref();
      return this.tool.read(output).slice(0, addresses.length);
    } catch (error) {
      this.end();
      throw new Error(`${this.tool.name}: ${(error as Error).message}`, { cause: error });
    }
  }

  end(): void {
    clearTimeout(this.idleTimer);
    this.child?.kill();
    this.child = undefined;
  }

  private start(): ChildProcessWithoutNullStreams {
    // With that variable set, either tool would ask a server for debug info.
    const env = { ...process.env, DEBUGINFOD_URLS: '' };
    const child = spawn(this.tool.program, this.args, { env, windowsHide: true });
    child.stdin.on('error', () => {});
    child.stdout.setEncoding('utf8');
    child.on('error', () => {}).on('close', () => this.child === child && this.end());
    // An idle tool must not keep this process alive. It ends by itself when its input closes.
    for (const handle of [child, ...(child.stdio as unknown as Socket[])]) handle.unref();
    try {
      if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It has ended already.
    }
    return child;
  }

  private ask(child: ChildProcessWithoutNullStreams, questions: string[]): Promise<string> {
    let output = '';
    let complaint = '';
    let answers = 0;
    /** The whole lines of the output, whose answers have been counted, end here. */
    let countedLength = 0;
    return new Promise((resolve, reject) => {
      const settle = (failure?: string) => {
        clearTimeout(timer);
        child.off('close', onClose).off('error', onError);
        child.stdout.off('data', onOutput);
        child.stderr.off('data', onComplaint);
        if (failure) reject(new Error(failure));
        else resolve(output);
      };
      const onOutput = (text: string) => {
        output += text;
        const lines = output.slice(countedLength, output.lastIndexOf('\n') + 1);
        countedLength += lines.length;
        answers += lines.match(this.tool.answerPattern)?.length ?? 0;
        if (answers >= questions.length) settle();
        else if (output.length > maxSymbolizerOutput) settle('its answer is too long');
      };
      const onComplaint = (text: Buffer) => (complaint = String(text).split('\n').findLast(Boolean) ?? '');
      const onClose = () => settle(complaint || 'it ended before it had answered');
      const onError = ({ message }: Error) => settle(message);
      // This timer also keeps our process alive until the answer has come.
      const timer = setTimeout(() => settle('it took too long'), maxSymbolizerMs);
      child.on('close', onClose).on('error', onError);
      child.stdout.on('data', onOutput);
      child.stderr.on('data', onComplaint);
      child.stdin.write(questions.join(''));
    });
  }
}
