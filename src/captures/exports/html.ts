import { gzipSync } from 'node:zlib';

/** The page before and after the place of its recording. The build makes it from `webview/standalone`. */
declare const STANDALONE_PAGE: [before: string, after: string];

/** Packing this much holds the event loop for about 10 ms. */
const partLength = 1 << 18;

/**
 * One web page that holds the panel and a recording, given as its lines. The recording is gzipped and in base64, so
 * no text of a game's can be read as HTML.
 */
export function* htmlOf(lines: Iterable<string>): Generator<string> {
  const [before, after] = STANDALONE_PAGE;
  yield before;
  let part = '';
  for (const line of lines) {
    part += line;
    const isFull = part.length >= partLength;
    // An empty piece still gives the writer its chance to let other work run.
    yield isFull ? elementOf(part) : '';
    if (isFull) part = '';
  }
  if (part) yield elementOf(part);
  yield after;
}

function elementOf(text: string): string {
  return `<script type="application/gzip" data-recording>${gzipSync(text).toString('base64')}</script>\n`;
}
