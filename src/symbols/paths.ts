import { join, normalize, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * The file on this machine that a site's URL stands for, or undefined if it stands for none. `root` is the
 * folder that relative paths, and the paths that a dev server serves, start from.
 */
export function localPath(url: string, root: string | undefined): string | undefined {
  const path = anyPath(url, root);
  return path && !isNetworkPath(path) && !path.includes('\0') ? path : undefined;
}

/** Runtimes and bundlers write a `#` in a folder's name as it is, where a URL would take it to end the path. */
export function withLiteralHashes(url: string): string {
  return url.replaceAll('#', '%23');
}

/** On Windows, merely looking at a network path sends the user's credentials to its host. */
function isNetworkPath(path: string): boolean {
  return /^[\\/]{2}/.test(path);
}

function anyPath(url: string, root: string | undefined): string | undefined {
  // A scheme has at least two letters; one is a drive.
  if (!/^[a-z][\w+.-]+:/i.test(url)) {
    if (/^([\\/]|[a-z]:)/i.test(url)) return isNetworkPath(url) ? undefined : normalize(url);
    return url && root ? resolve(root, url) : undefined;
  }
  try {
    const { protocol, pathname: given } = new URL(url);
    if (protocol === 'file:') return fileURLToPath(withLiteralHashes(url));
    if (!/^(https?|webpack):$/.test(protocol)) return undefined;
    // A server answers for a folder with its index.
    const pathname = given.endsWith('/') ? `${given}index.html` : given;
    // Vite's form for a file outside its root.
    const outside = /\/@fs(\/.*)/.exec(pathname)?.[1];
    if (outside) return fileURLToPath(`file://${outside}`);
    return root && servedPath(decodeURIComponent(pathname), root);
  } catch {
    return undefined;
  }
}

/** A source map may name its sources by their whole paths, as Vite 2's do. A root such as `/src` could be chance. */
function servedPath(pathname: string, root: string): string {
  const folders = root.split(/[\\/]/).filter(Boolean);
  const isWhole = folders.length > 1 && pathname.startsWith(`/${folders.join('/')}/`);
  return join(root, isWhole ? pathname.slice(folders.join('/').length + 1) : pathname);
}
