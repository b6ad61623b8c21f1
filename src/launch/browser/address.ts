import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LaunchError } from '../source';

/** What `--url` names: a page on a server, or a file with the query and fragment to open it with. */
export type PageAddress = { url: string } | { file: string; suffix: string };

/** `text` is a URL, with or without its scheme, or the path of an HTML file or of a folder with an index.html. */
export function addressOf(text: string): PageAddress {
  if (/^https?:/i.test(text) && URL.canParse(text)) return { url: text };
  const [, path, suffix] = /^([^?#]*)(.*)$/s.exec(text) ?? [];
  // A file's own name may hold a `#` or a `?`.
  for (const address of [
    { path: text, suffix: '' },
    { path, suffix },
  ]) {
    const file = pageAt(address.path);
    if (file) return { file, suffix: address.suffix };
  }
  const hasHost = /^(localhost|[\w.-]+:\d+|\[[\da-f:]+\](:\d+)?|[\d.]+)([/?#]|$)/i.test(text);
  if (hasHost && URL.canParse(`http://${text}`)) return { url: `http://${text}` };
  throw new LaunchError(
    `Cannot load "${text}": give a URL that starts with http or https, or the path of an HTML file.`,
  );
}

function pageAt(path: string): string | undefined {
  try {
    if (/^file:[^?#]*[?#]|^$/i.test(path)) return undefined;
    const found = /^file:/i.test(path) ? fileURLToPath(path) : resolve(path);
    const file = statSync(found).isDirectory() ? join(found, 'index.html') : found;
    return statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}
