import type { Protocol } from 'puppeteer-core';
import type { Site } from '../../../protocol/messages';

/** Scripts of one thread whose URLs are remembered. Past this they are forgotten, and learnt again. */
export const maxScriptUrls = 16_384;

const driverUrl = 'frame-stats:driver';

/** Names an expression of ours, so that the time it takes is not taken for the game's. */
export function asDriverScript(expression: string): string {
  return `${expression}\n//# sourceURL=${driverUrl}`;
}

/** Whether a stack holds one of our expressions, and nothing of the game's. */
export function isDriverStack(calls: readonly Site[]): boolean {
  return calls.at(-1)?.url === driverUrl && calls.every(({ url }) => !url || url.startsWith('frame-stats:'));
}

/** Whether the innermost script of a stack is the page's. Our hooks make garbage too, even when the game calls them. */
export function isMadeByPage(calls: readonly Site[]): boolean {
  const script = calls.find(({ url }) => url);
  return !!script && !script.url.startsWith('frame-stats:');
}

/** What `--script` runs in the page is not the game's code, and has no file to open. */
export function reviewSite(site: Site): Site {
  return /^(pptr|frame-stats):/.test(site.url) ? { ...site, library: true } : site;
}

/**
 * A script that has only a `sourceURL` comment, as our hooks and webpack's development modules do, loses its URL
 * where V8 has inlined its functions, and in a profile of allocations. Its other calls tell what the URL is.
 */
export class ScriptUrls {
  private readonly urls = new Map<string, string>();

  /** Gives each call that lacks a URL that of its script. */
  fillIn(calls: Protocol.Runtime.CallFrame[]): void {
    if (this.urls.size > maxScriptUrls) this.forget();
    for (const { scriptId, url } of calls) if (url && scriptId !== '0') this.urls.set(scriptId, url);
    for (const call of calls) call.url ||= this.urls.get(call.scriptId) ?? '';
  }

  /** Another process numbers its scripts anew. */
  forget(): void {
    this.urls.clear();
  }
}
