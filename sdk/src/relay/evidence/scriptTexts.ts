import { isLoopback } from '../../../../protocol/hosts';
import { parseUrl } from '../origins';

export const maxSearchedScripts = 16;
export const maxSearchedScriptBytes = 16 << 20;

const fetchTimeoutMs = 2000;

/** An arrow function begins with its parameters. Any other has a keyword or a name before them. */
const arrowPattern = /^(async\s*)?(\(|[\w$]+\s*=>)/;

/** A line and a column, counted from 1. */
export type Position = [line: number, column: number];

/** Finds places in a page's scripts, which it reads from their server if that is on this machine. */
export class ScriptTexts {
  private readonly texts = new Map<string, Promise<string | undefined>>();

  /** Where V8 says that a function with this source begins. Of several alike, it is the nearest to `nearLine`. */
  async findFunction(url: string, source: string, nearLine: number): Promise<Position | undefined> {
    const text = (await this.textOf(url))?.replaceAll('\r\n', '\n');
    const wanted = source.replaceAll('\r\n', '\n').trimEnd();
    if (!text || !wanted) return undefined;
    const nearOffset = text.split('\n', nearLine - 1).join('\n').length;
    const [before, after] = [text.lastIndexOf(wanted, nearOffset), text.indexOf(wanted, nearOffset)];
    const offset = after < 0 || (before >= 0 && nearOffset - before < after - nearOffset) ? before : after;
    const toParameters = arrowPattern.test(wanted) ? 0 : Math.max(wanted.indexOf('('), 0);
    return offset < 0 ? undefined : positionAt(text, offset + toParameters);
  }

  async findOffset(url: string, offset: number): Promise<Position | undefined> {
    const text = await this.textOf(url);
    return text && offset >= 0 && offset < text.length ? positionAt(text, offset) : undefined;
  }

  private textOf(url: string): Promise<string | undefined> {
    if (!this.texts.has(url) && this.texts.size >= maxSearchedScripts) this.texts.clear();
    // Without the text, a callback still has its name and the line that registered it.
    if (!this.texts.has(url))
      this.texts.set(
        url,
        fetchLocal(url).catch(() => undefined),
      );
    return this.texts.get(url)!;
  }
}

function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n');
  return [lines.length, lines[lines.length - 1].length + 1];
}

async function fetchLocal(url: string): Promise<string | undefined> {
  const parsed = parseUrl(url);
  if (!parsed || !/^https?:$/.test(parsed.protocol) || !isLoopback(parsed.hostname)) return undefined;
  const { ok, body } = await fetch(parsed, {
    redirect: 'error',
    signal: AbortSignal.timeout(fetchTimeoutMs),
  });
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of (body ?? []) as AsyncIterable<Uint8Array>) {
    if (!ok || (bytes += piece.length) > maxSearchedScriptBytes) return undefined;
    pieces.push(piece);
  }
  return Buffer.concat(pieces).toString();
}
