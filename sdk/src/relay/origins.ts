import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { isLoopback } from '../../../protocol/hosts';

/**
 * Why a WebSocket request is refused, or undefined if it is not. Any site may ask a browser to connect to a
 * local port, which `Origin` gives away, or may point its own name at this machine, which `Host` does.
 */
export function whyForbidden(
  { origin, host }: IncomingHttpHeaders,
  origins: readonly string[],
): string | undefined {
  if (origin === undefined) return 'it names no origin';
  const originUrl = parseUrl(origin);
  const isLocal =
    originUrl?.origin === origin && /^https?:$/.test(originUrl.protocol) && isLoopback(originUrl.hostname);
  if (!isLocal && !origins.includes(origin)) return `its origin, ${origin}, is not an allowed one`;

  const hostUrl = parseHost(host);
  const isKnown =
    hostUrl && (isLoopback(hostUrl.hostname) || origins.some((allowed) => parseUrl(allowed)?.host === host));
  return isKnown ? undefined : `its host, ${host}, is not this server`;
}

/**
 * The origins of the pages that a dev server serves under `host`, if that cannot be another site's name: it is
 * an address, is under `localhost`, or is among `allowedNames`, where a leading dot takes in subdomains.
 */
export function originsOfHost(host: string | undefined, allowedNames: readonly string[]): string[] {
  const name = parseHost(host)?.hostname;
  if (!name) return [];
  const matches = (allowed: string) =>
    allowed.startsWith('.') ? `.${name}`.endsWith(allowed) : name === allowed;
  const isOwn = isIP(name.replace(/^\[|\]$/g, '')) || ['.localhost', ...allowedNames].some(matches);
  return isOwn ? [`http://${host}`, `https://${host}`] : [];
}

function parseHost(host = ''): URL | undefined {
  return /^[\w.:[\]-]+$/.test(host) ? parseUrl(`http://${host}`) : undefined;
}

export function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}
