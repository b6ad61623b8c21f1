import type { Site } from '../../../../protocol/messages';
import type { Samples } from '../../history/samples/samples';
import { functionName, isLibrary } from '../../functions';

export interface SampledFunction {
  label: string;
  /** Where it begins, if that is known. */
  site: Site;
  library: boolean;
}

const indexes = new WeakMap<Samples, FunctionIndex>();

/** Numbers the functions of a history's samples. A function keeps its number for as long as that history lives. */
export class FunctionIndex {
  readonly functions: SampledFunction[] = [];
  private readonly bySite = new WeakMap<Site, number>();
  private readonly byKey = new Map<string, number>();

  static of(samples: Samples): FunctionIndex {
    const index = indexes.get(samples) ?? new FunctionIndex();
    indexes.set(samples, index);
    return index;
  }

  idAt(site: Site): number {
    let id = this.bySite.get(site);
    if (id === undefined) this.bySite.set(site, (id = this.idOf(site)));
    return id;
  }

  private idOf(site: Site): number {
    // Unlike a cause, two methods of one name in one file stay apart.
    const key = `${site.start ?? (site.name ? '' : site.line)}\n${site.name}\n${site.url}`;
    let id = this.byKey.get(key);
    if (id === undefined) {
      const [line, column] = site.start ?? [site.line, site.column];
      const label = functionName(site);
      id = this.functions.push({ label, site: { ...site, line, column }, library: isLibrary(site) }) - 1;
      this.byKey.set(key, id);
    }
    return id;
  }
}
