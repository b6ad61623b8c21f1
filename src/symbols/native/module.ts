import { stat } from 'node:fs/promises';
import { normalize, win32 } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Site } from '../../../protocol/messages';
import { localPath } from '../paths';
import { isLibraryCode, isSystemModule } from './libraries';
import { shortName } from './names';
import type { Lookup, Place } from './tools';

/** For each module. Past this, they are looked up again. */
export const maxCachedAddresses = 100_000;

/** Gives a module its turn with the tool, and the tool, if there is one. */
export type WithLookup = <Result>(use: (lookup?: Lookup) => Promise<Result>) => Promise<Result>;

/** One build of a program or library, as a game loaded it. */
export class Module {
  readonly isSystem: boolean;
  /** Stands for any of its code that has no symbol. */
  readonly unnamed: Site;
  /** Whether an address has led to a line of the game's own. */
  hasOwnLines = false;
  private readonly name: string;
  private readonly known = new Map<number, Promise<Site[] | undefined>>();
  private batch?: { addresses: number[]; places: Promise<Place[][] | undefined> };
  private isUnreadable = false;

  constructor(
    private readonly url: string,
    /** Whether a file that was written at this time is the one that the game loaded. */
    private readonly isSameBuild: (modifiedAt: number) => boolean,
    private readonly withLookup: WithLookup,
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

  /** Innermost first, or undefined if the file cannot be read. All that are asked for in one turn share a run. */
  sitesAt(address: number): Promise<Site[] | undefined> {
    let sites = this.known.get(address);
    if (sites) return sites;
    if (this.known.size >= maxCachedAddresses) this.known.clear();
    const batch = (this.batch ??= this.newBatch());
    const index = batch.addresses.push(address) - 1;
    sites = batch.places.then((places) => places?.[index].map((place) => this.toSite(place)));
    this.known.set(address, sites);
    return sites;
  }

  private newBatch(): NonNullable<Module['batch']> {
    const addresses: number[] = [];
    const places = this.withLookup(async (lookup) => {
      await nextTurn();
      this.batch = undefined;
      if (!lookup || this.isUnreadable) return undefined;
      return this.read(lookup, addresses).catch(({ message }: Error) => {
        this.isUnreadable = true;
        if (!this.isSystem) this.warn(message);
        return undefined;
      });
    });
    return { addresses, places };
  }

  private async read(lookup: Lookup, addresses: number[]): Promise<Place[][]> {
    // Under Wine and Proton, drive Z is the root.
    const isWine = process.platform !== 'win32' && /^z:\\/i.test(this.url);
    const path = localPath(isWine ? this.url.slice(2).replaceAll('\\', '/') : this.url, undefined) ?? '';
    await this.check(path);
    const places = await lookup(path, addresses).catch(({ message }: Error) => new Error(message));
    // A build may have finished while the tool ran.
    await this.check(path);
    if (!(places instanceof Error)) return places;
    throw new Error(
      `Cannot read the debug info of ${this.name} (${places.message}). Try a newer llvm-symbolizer.`,
    );
  }

  private async check(path: string): Promise<void> {
    const file = await stat(path, { bigint: true }).catch(() => undefined);
    if (!file?.isFile()) {
      throw new Error(`There is no ${this.url} on this machine, so its functions cannot be named.`);
    }
    if (!this.isSameBuild(Number(file.mtimeMs))) {
      throw new Error(
        `${this.name} was built again after the game loaded it. Restart the game to see its lines.`,
      );
    }
  }

  private toSite({ symbol, file, line, column, startLine, inlinedAt }: Place): Site {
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
