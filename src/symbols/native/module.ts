import { stat } from 'node:fs/promises';
import { normalize, win32 } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Site } from '../../../protocol/messages';
import { localPath } from '../paths';
import { isLibraryCode, isSystemModule } from './libraries';
import { shortName } from './names';
import { Symbolizer } from './symbolizer';
import type { DebugEntry } from './tools';

/** For each module. Past this, addresses are looked up again. */
export const maxCachedAddresses = 100_000;

const noTool =
  'Native functions cannot be named, since neither llvm-symbolizer nor addr2line is on the PATH. Install LLVM or binutils.';

/** One build of a program or library, as a game loaded it. */
export class NativeModule {
  readonly isSystem: boolean;
  /** Stands for any of its code that has no symbol. */
  readonly unnamed: Site;
  /** Whether an address has led to a line of the game's own. */
  hasOwnLines = false;
  private readonly name: string;
  private readonly known = new Map<number, Promise<Site[] | undefined>>();
  private batch?: { addresses: number[]; entries: Promise<DebugEntry[][] | undefined> };
  private isUnreadable = false;

  constructor(
    private readonly url: string,
    /** Whether a file that was written at this time is the one that the game loaded. */
    private readonly isSameBuild: (modifiedAt: number) => boolean,
    private readonly warn: (message: string) => void,
  ) {
    this.name = win32.basename(url);
    this.isSystem = isSystemModule(url);
    this.unnamed = {
      name: this.name || '(generated code)',
      url,
      line: 0,
      column: 0,
      mapped: true,
      library: this.isSystem,
    };
  }

  /**
   * The calls at an address, innermost first, or undefined if the file cannot be read. The addresses that are asked
   * for in one turn of the event loop go to the tool together.
   */
  sitesAt(address: number): Promise<Site[] | undefined> {
    let sites = this.known.get(address);
    if (sites) return sites;
    if (this.known.size >= maxCachedAddresses) this.known.clear();
    const batch = (this.batch ??= this.newBatch());
    const index = batch.addresses.push(address) - 1;
    sites = batch.entries.then((entries) => entries?.[index].map((entry) => this.toSite(entry)));
    this.known.set(address, sites);
    return sites;
  }

  private newBatch(): NonNullable<NativeModule['batch']> {
    const addresses: number[] = [];
    const entries = Symbolizer.inTurn(async (symbolizer) => {
      await nextTurn();
      this.batch = undefined;
      if (!symbolizer) this.warn(noTool);
      if (!symbolizer || this.isUnreadable) return undefined;
      return this.read(symbolizer, addresses).catch(({ message }: Error) => {
        this.isUnreadable = true;
        if (!this.isSystem) this.warn(message);
        return undefined;
      });
    });
    return { addresses, entries };
  }

  private async read(symbolizer: Symbolizer, addresses: number[]): Promise<DebugEntry[][]> {
    // Under Wine and Proton, drive Z is the root.
    const isWine = process.platform !== 'win32' && /^z:\\/i.test(this.url);
    const path = localPath(isWine ? this.url.slice(2).replaceAll('\\', '/') : this.url, undefined) ?? '';
    const modifiedAt = await this.check(path);
    const entries = await symbolizer.lookUp(path, modifiedAt, addresses).catch((error: Error) => error);
    // A build may have finished while the tool ran.
    await this.check(path);
    if (!(entries instanceof Error)) return entries;
    throw new Error(
      `Cannot read the debug info of ${this.name} (${entries.message}). Try a newer llvm-symbolizer.`,
    );
  }

  /** Gives the time at which the file was written. Throws unless it is the build that the game loaded. */
  private async check(path: string): Promise<number> {
    const file = await stat(path, { bigint: true }).catch(() => undefined);
    if (!file?.isFile()) {
      throw new Error(`There is no ${this.url} on this machine, so its functions cannot be named.`);
    }
    if (!this.isSameBuild(Number(file.mtimeMs))) {
      throw new Error(
        `${this.name} was built again after the game loaded it. Restart the game to see its lines.`,
      );
    }
    return Number(file.mtimeMs);
  }

  private toSite({ symbol, file, line, column, startLine, inlinedAt }: DebugEntry): Site {
    const name =
      (shortName(symbol) || this.unnamed.name) + (inlinedAt ? ` (inlined at line ${inlinedAt})` : '');
    const path = file && normalize(file);
    const library = this.isSystem || isLibraryCode(name, path);
    if (!path || !(line || startLine)) return { ...this.unnamed, name, library };
    this.hasOwnLines ||= !library;
    const start: Site['start'] = startLine ? [startLine, 0] : undefined;
    return {
      name,
      url: path,
      line: line || startLine,
      column: line && (column || 1),
      start,
      mapped: true,
      library,
    };
  }
}
