import { ToolProcess } from './toolProcess';
import { type DebugEntry, findSymbolTools, type SymbolTool } from './tools';

/** Past this many modules, they are read again. */
export const maxCachedModules = 256;

/** Looks addresses up with the best tool that can read each file, in as few processes as the tools allow. */
export class Symbolizer {
  private static shared?: Symbolizer;
  /** A tool works on one module at a time, since it shares the machine with the game. */
  private static turns: Promise<unknown> = Promise.resolve();

  /** By their command lines. */
  private readonly processes = new Map<string, ToolProcess>();
  /** For each path: when the build that was last asked about was written, and the tools that have not failed on it. */
  private readonly files = new Map<string, { modifiedAt: number; tools: SymbolTool[] }>();

  private constructor(private readonly tools: SymbolTool[]) {}

  /**
   * Calls `use` once all earlier uses have ended, with no symbolizer if no tool is installed. All runs of all games
   * share one, so a game that restarts often leaves no row of idle tools behind.
   */
  static inTurn<Result>(use: (symbolizer?: Symbolizer) => Promise<Result>): Promise<Result> {
    const result = this.turns.then(async () => {
      const tools = this.shared ? [] : await findSymbolTools();
      if (tools.length > 0) this.shared = new Symbolizer(tools);
      return use(this.shared);
    });
    this.turns = result.catch(() => {});
    return result;
  }

  async lookUp(path: string, modifiedAt: number, addresses: readonly number[]): Promise<DebugEntry[][]> {
    // A tool would go on answering from the build that it has loaded.
    const isRebuilt = (this.files.get(path)?.modifiedAt ?? modifiedAt) !== modifiedAt;
    if (isRebuilt || this.files.size > maxCachedModules) this.endTools();
    const { tools } = this.files.get(path) ?? { tools: [...this.tools] };
    this.files.set(path, { modifiedAt, tools });
    // An old tool fails on new debug info, and the next may not.
    for (; ; tools.shift()) {
      try {
        return await this.processOf(tools[0], path).lookUp(path, addresses);
      } catch (error) {
        if (tools.length === 1) throw error;
      }
    }
  }

  private endTools(): void {
    for (const each of this.processes.values()) each.end();
    this.processes.clear();
    this.files.clear();
  }

  private processOf(tool: SymbolTool, path: string): ToolProcess {
    const args = tool.argsFor(path);
    const key = [tool.name, ...args].join('\n');
    const process = this.processes.get(key) ?? new ToolProcess(tool, args);
    this.processes.set(key, process);
    return process;
  }
}
