import { BadLine, parseGameLine } from '../../protocol/parse';
import { maxCaptureFrames } from '../../src/frames/limits';
import { Session } from '../../src/frames/session/session';

/** Reads the recording that `src/captures/exports/html.ts` has put in the page, as parts of whole lines. */
export async function readEmbeddedRecording(): Promise<Session> {
  const session = new Session({ maxFrames: maxCaptureFrames });
  const parts = [...document.querySelectorAll('script[data-recording]')];
  let next = unpack(parts[0]);
  for (let at = 0; at < parts.length; at++) {
    const text = await next;
    if (at + 1 < parts.length) next = unpack(parts[at + 1]);
    for (const line of text.trimEnd().split('\n')) {
      const message = parseGameLine(line);
      if (message instanceof BadLine) session.warnings.skipped(message.reason);
      else if (message) session.apply(message);
    }
  }
  return session;
}

async function unpack(part: Element): Promise<string> {
  const binary = atob(part.textContent ?? '');
  part.remove();
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream('gzip'))).text();
}
