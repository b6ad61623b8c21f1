import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, extname, isAbsolute, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { loopback } from '../../../protocol/hosts';

/** The types that a browser insists on. It tells images, sounds and fonts by their content. */
const contentTypes: Partial<Record<string, string>> = {
  '.html': 'text/html',
  '.htm': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.xml': 'text/xml',
};

/** Serves a page that is only a file, since a browser loads no module, worker or data from a `file:` URL. */
export class FileServer {
  private readonly server = createServer((request, response) => this.answer(request, response));
  /** A page may reach above its own folder for a library, or take its own folder for the top of the site. */
  private readonly roots: string[];
  private host = '';

  /** `page` is an absolute path. If it lies in `project`, all of that folder is served. */
  constructor(
    private readonly page: string,
    project: string,
  ) {
    const path = relative(project, page);
    const isInProject = !isAbsolute(path) && !path.split(sep).some(isHidden);
    this.roots = isInProject ? [project, dirname(page)] : [dirname(page)];
  }

  /** Gives the page's URL. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, loopback), 'listening');
    this.host = `${loopback}:${(this.server.address() as AddressInfo).port}`;
    const path = relative(this.roots[0], this.page).split(sep).map(encodeURIComponent).join('/');
    return `http://${this.host}/${path}`;
  }

  /** The `file:` URL of what is served at `url`, or `url` itself if nothing is. */
  localUrl(url: string): string {
    const file = url.startsWith(`http://${this.host}/`) ? this.fileAt(url) : undefined;
    return file ? pathToFileURL(file).href : url;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private answer({ url = '/', headers }: IncomingMessage, response: ServerResponse): void {
    // Another site could point a name of its own at this address, and then read the project.
    const file = headers.host === this.host ? this.fileAt(`http://${this.host}${url}`) : undefined;
    if (!file) return void response.writeHead(404).end();
    response.writeHead(200, {
      'Content-Type': contentTypes[extname(file).toLowerCase()] ?? 'application/octet-stream',
      // An engine's loader may size its buffer by this.
      'Content-Length': statSync(file, { throwIfNoEntry: false })?.size ?? 0,
    });
    pipeline(createReadStream(file), response, () => {});
  }

  private fileAt(url: string): string | undefined {
    try {
      const names = decodeURIComponent(new URL(url).pathname.replace(/\/$/, '/index.html')).split(/[\\/]/);
      if (names.some(isHidden)) return undefined;
      const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile();
      return this.roots.map((root) => join(root, ...names)).find(isFile);
    } catch {
      return undefined;
    }
  }
}

/** This keeps out `..` as well as `.env` and `.git`. */
function isHidden(name: string): boolean {
  return name.startsWith('.');
}
