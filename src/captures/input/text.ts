import { isUtf8 } from 'node:buffer';
import { CaptureError } from '../error';
import { peek } from './peek';

/** Small enough that no reader holds the event loop long over one piece, whatever is in it. */
const pieceBytes = 1 << 14;
const sniffedBytes = 16;

const binaries: [magic: string, advice: string][] = [
  ['PK\x03\x04', 'a zip archive or a workbook. Unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['7z\xbc\xaf', 'a 7-Zip archive. Unpack it first'],
  ['Rar!', 'a RAR archive. Unpack it first'],
  ['\xfd7zXZ', 'compressed with xz. Unpack it first'],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard. Unpack it first'],
  ['\x1f\x8b', 'compressed with gzip twice. Unpack it first'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8'],
];

/** Called with no bytes at the end, for whatever it has held back. */
type Decoder = (bytes?: Buffer) => string;

/** Text in any encoding that captures are saved in, with no byte-order mark and with `\n` in every line end. */
export async function* decodeText(bytes: AsyncGenerator<Buffer>): AsyncGenerator<string> {
  try {
    const { head, all } = await peek(bytes, sniffedBytes);
    const decode = decoderFor(Buffer.concat(head).toString('latin1', 0, sniffedBytes));
    const tidy = tidier();
    for await (const chunk of all) {
      for (let at = 0; at < chunk.length; at += pieceBytes) {
        yield tidy(decode(chunk.subarray(at, at + pieceBytes)));
      }
    }
    yield tidy(decode());
  } finally {
    await bytes.return(undefined);
  }
}

function decoderFor(start: string): Decoder {
  const binary = binaries.find(([magic]) => start.startsWith(magic));
  if (binary) throw new CaptureError(`The file is ${binary[1]}.`);
  if (/^(\xff\xfe|([^\0]\0){2,}$)/.test(start)) return utf16('utf-16le');
  if (/^(\xfe\xff|(\0[^\0]){2,}$)/.test(start)) return utf16('utf-16be');
  if (start.includes('\0')) {
    throw new CaptureError(
      'The file is not text, so it is not a capture. Open a recording, CSV or JSON file.',
    );
  }
  return eightBit();
}

function utf16(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

/** UTF-8 where it is valid, and Windows-1252 where not. Numbers are the same in every code page. */
function eightBit(): Decoder {
  const codePage = new TextDecoder('windows-1252');
  const decodeRun = (run: string): string => {
    const bytes = Buffer.from(run, 'latin1');
    // Unless it streams, Node 20 takes this encoding for Latin-1.
    return isUtf8(bytes) ? bytes.toString() : codePage.decode(bytes, { stream: true });
  };
  let held: Buffer = Buffer.alloc(0);
  return (next) => {
    const joined = next && held.length === 0 ? next : Buffer.concat(next ? [held, next] : [held]);
    // A run of high bytes is judged whole, so that a name reads the same wherever the pieces are cut.
    const end = (next && joined.findLastIndex((byte) => byte < 0x80) + 1) || joined.length;
    const bytes = joined.subarray(0, end);
    held = joined.subarray(end);
    return isUtf8(bytes) ? bytes.toString() : bytes.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
  };
}

function tidier(): (text: string) => string {
  let afterReturn = false;
  return (text) => {
    if (!text) return text;
    let tidy = afterReturn && text[0] === '\n' ? text.slice(1) : text;
    afterReturn = text.endsWith('\r');
    // Files joined end to end have a byte-order mark at the start of each part.
    if (tidy.includes('\ufeff')) tidy = tidy.replaceAll('\ufeff', '');
    // Readers trim the return of a CRLF anyway, and taking each out here costs a tenth of the time to open.
    return hasLoneReturn(tidy) ? tidy.replace(/\r(?!\n)/g, '\n') : tidy;
  };
}

function hasLoneReturn(text: string): boolean {
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
    if (text[at + 1] !== '\n') return true;
  }
  return false;
}
