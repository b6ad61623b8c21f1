import type { Site } from '../../../../protocol/messages';
import { maxProfileSites } from '../../limits';

/** Stands for the calls that a limit has left no room to tell apart, so that their time is not put on another. */
export const otherSite = 0;

/** Every place that the samples refer to, by number. */
export class SiteTable {
  readonly sites: Site[] = [{ name: '(other calls)', url: '', line: 0, column: 0, mapped: true }];
  private readonly files = new Map<string, { url: string; ids: Map<string, number> }>();

  idOf(site: Site): number {
    const key = `${site.line}:${site.start}:${site.address ?? ''}:${site.name}`;
    const file = this.files.get(site.url) ?? { url: site.url, ids: new Map<string, number>() };
    const known = file.ids.get(key);
    if (known !== undefined || this.sites.length >= maxProfileSites) return known ?? otherSite;
    this.files.set(file.url, file);
    file.ids.set(key, this.sites.length);
    // Each message brings its own copy of a path.
    return this.sites.push({ ...site, url: file.url }) - 1;
  }
}
