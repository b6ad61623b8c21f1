/** The literal address, because `localhost` may resolve to `::1`. */
export const loopback = '127.0.0.1';

/** For a host as an option or a URL gives it. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/.test(host);
}

/** A host as people type it. A URL has an IPv6 address in brackets, and a socket wants it bare. */
export function socketHost(host = ''): string {
  return host.trim().replace(/^\[(.*)\]$/, '$1') || loopback;
}
