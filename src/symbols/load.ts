import { readFile, stat } from 'node:fs/promises';
import { get as httpGet, type IncomingMessage } from 'node:http';
import { get as httpsGet } from 'node:https';
import { isLoopback } from '../../protocol/hosts';
import { localPath } from './paths';

/** The largest script or source map that is read. */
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
    // Without the text, a site still has its function and its file.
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

/** A dev server's certificate is seldom signed by anyone, and proves nothing more of a server on this machine. */
async function fetchText(url: URL): Promise<string | undefined> {
  const get = url.protocol === 'https:' ? httpsGet : httpGet;
  const options = { rejectUnauthorized: false, agent: false, signal: AbortSignal.timeout(fetchTimeoutMs) };
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    get(url, options, resolve).on('error', reject),
  );
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const piece of response as AsyncIterable<Buffer>) {
    if (response.statusCode !== 200 || (bytes += piece.length) > maxSourceBytes) return undefined;
    pieces.push(piece);
  }
  return Buffer.concat(pieces).toString();
}
