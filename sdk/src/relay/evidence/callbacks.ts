import { maxNameLength } from '../../../../protocol/limits';
import type { Site } from '../../../../protocol/messages';
import { type CallbackFunction, maxCallbackFunctions, type ScriptTiming } from '../../../../protocol/page';
import { parseStack } from './hookFilter';
import type { EvidenceHost } from './host';
import { type Position, ScriptTexts } from './scriptTexts';

/** A function that the browser calls. Its place improves as more is learnt. */
export class Callback {
  /** The function alone, as a stack. */
  calls: Site[];
  /** Set if it turns out to be one of our own. */
  isHook = false;
  /** Whether that is where the function begins, rather than the line that registered it. */
  private isPlaced = false;

  constructor(
    private readonly name: string,
    fallback: Omit<Site, 'name'> = { url: '', line: 0, column: 0 },
  ) {
    this.calls = [{ ...fallback, name }];
  }

  place(url: string, start: Position): void {
    if (!this.isPlaced) this.calls = [{ name: this.name, url, line: start[0], column: start[1], start }];
    this.isPlaced = true;
  }

  /** Takes the outermost call of a sample from one of its runs, which may also be that of a promise's reaction. */
  learn({ name, url, start }: Site): void {
    const [known] = this.calls;
    if (!url || !start || (this.isPlaced && name === known.name)) return;
    // A profiler may know a method as `Game.update`, and infers names for functions that have none.
    const isIt = this.isPlaced
      ? url === known.url && String(start) === String(known.start)
      : !this.name || name.split('.').at(-1) === this.name;
    if (isIt) this.calls = [{ name, url, line: start[0], column: start[1], start }];
    this.isPlaced ||= isIt;
  }
}

/**
 * A page's callbacks. A page cannot ask where a function is written, so its text is looked for in the scripts that
 * registered it. Where that fails, as for a bound function, samples tell.
 */
export class Callbacks {
  private readonly known = new Map<number | string, Callback>();
  private readonly scripts = new ScriptTexts();
  private searches = 0;

  constructor(private readonly host: EvidenceHost) {}

  /** Whether places are about to be found, so that it is worth waiting for them. */
  get isSearching(): boolean {
    return this.searches > 0;
  }

  byId(id: number): Callback | undefined {
    return this.known.get(id);
  }

  describe({ id, name, text, stack }: CallbackFunction): void {
    const callers = this.host.review(parseStack(String(stack)));
    const callback = this.keep(id, new Callback(String(name).slice(0, maxNameLength), callers.at(0)));
    void this.search(async () => {
      for (const { url, line } of callers) {
        const start = await this.scripts.findFunction(url, String(text), line);
        if (start) return callback.place(url, start);
      }
    });
  }

  /** The function that a long animation frame names. Undefined if it is one of our hooks, or has no script. */
  ofScript({ sourceFunctionName, sourceURL, sourceCharPosition }: ScriptTiming): Callback | undefined {
    const offset = Number(sourceCharPosition);
    const entry = { name: String(sourceFunctionName), url: String(sourceURL), line: 0, column: 0, offset };
    const site = this.host.review([entry]).at(0);
    if (!site?.url) return undefined;
    const key = `${offset} ${site.url}`;
    if (this.known.has(key)) return this.known.get(key);
    const callback = this.keep(key, new Callback(site.name, site));
    void this.search(async () => {
      const start = await this.scripts.findOffset(site.url, offset);
      if (!start) return;
      // Hooks that are part of a larger script can be told only by their line.
      const isHook = !this.host.review([{ name: '', url: entry.url, line: start[0], column: start[1] }])
        .length;
      if (isHook) callback.isHook = true;
      else callback.place(site.url, start);
    });
    return callback;
  }

  private keep(key: number | string, callback: Callback): Callback {
    this.known.set(key, callback);
    if (this.known.size > maxCallbackFunctions) this.known.delete(this.known.keys().next().value!);
    return callback;
  }

  private async search(find: () => Promise<void>): Promise<void> {
    this.searches++;
    // The page's word may have any shape.
    await find().catch(() => {});
    this.searches--;
  }
}
