import { readFile, stat } from 'node:fs/promises';
import { isLoopback } from '../../sdk/src/protocol/hosts';
import { localPath } from './paths';

/** For a script or its source map. */
export const maxSourceBytes = 64 << 20;

const fetchTimeoutMs = 3000;

/** The text at a URL that a game gave, or undefined. Only files and this machine's own servers are read. */
export async function loadText(url: URL, allowFetch: boolean): Promise<string | undefined> {
  try {
    if (url.protocol === 'data:') return decodeDataUrl(url.href);
    if (url.protocol === 'file:') return await readRegularFile(localPath(url.href, undefined));
    const isLocalServer = /^https?:$/.test(url.protocol) && isLoopback(url.hostname);
    return allowFetch && isLocalServer ? await fetchText(url) : undefined;
  } catch {
    // Without it a site stays as the game gave it, which is still of use.
    return undefined;
  }
}

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  return url.slice(0, comma).endsWith(';base64')
    ? Buffer.from(data, 'base64').toString()
    : decodeURIComponent(data);
}

async function readRegularFile(path: string | undefined): Promise<string | undefined> {
  if (!path) return undefined;
  const info = await stat(path);
  return info.isFile() && info.size <= maxSourceBytes ? readFile(path, 'utf8') : undefined;
}

async function fetchText(url: URL): Promise<string | undefined> {
  const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(fetchTimeoutMs) });
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if (!response.ok || (bytes += piece.length) > maxSourceBytes) return undefined;
    pieces.push(piece);
  }
  return Buffer.concat(pieces).toString();
}
