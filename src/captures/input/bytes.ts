import { open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { CaptureError, errorCode, fileError } from '../error';
import { gzipRatioFromBytes, maxCaptureBytes, maxGzipRatio } from '../limits';
import { peek } from './peek';

const chunkBytes = 1 << 18;
const gzipMagic = Buffer.from([0x1f, 0x8b]);

/** The content of a file or a pipe, unpacked if it is gzip. */
export async function* readBytes(
  path: string,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Buffer> {
  const stored = readStored(path, (doneBytes, sizeBytes) => {
    if (sizeBytes > 0) onProgress(Math.min(1, doneBytes / sizeBytes));
  });
  const { head, all } = await peek(stored, gzipMagic.length);
  yield* isGzip(head) ? unpack(all) : all;
}

export function isGzip(head: Buffer[]): boolean {
  return Buffer.concat(head, gzipMagic.length).equals(gzipMagic);
}

async function* readStored(
  path: string,
  onRead: (doneBytes: number, sizeBytes: number) => void,
): AsyncGenerator<Buffer> {
  let file;
  try {
    file = await open(path);
    const { size } = await file.stat();
    checkSize(size);
    let doneBytes = 0;
    for await (const chunk of file.createReadStream({ highWaterMark: chunkBytes }) as AsyncIterable<Buffer>) {
      doneBytes += chunk.length;
      checkSize(doneBytes);
      onRead(doneBytes, size);
      yield chunk;
    }
  } catch (fault) {
    throw errorCode(fault) ? fileError('read', path, fault) : fault;
  } finally {
    await file?.close();
  }
}

async function* unpack(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: chunkBytes });
  // A fault on either side destroys gunzip, and so comes out of the loop below.
  pipeline(Readable.from(packed, { objectMode: false }), gunzip, () => undefined);
  let unpackedBytes = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      unpackedBytes += chunk.length;
      checkSize(unpackedBytes);
      if (unpackedBytes > Math.max(gzipRatioFromBytes, maxGzipRatio * gunzip.bytesWritten)) {
        throw new CaptureError(
          `The file unpacks to over ${maxGzipRatio} times its size, which no real capture does. ` +
            'If it is one, unpack it first.',
        );
      }
      yield chunk;
    }
  } catch (fault) {
    if (!errorCode(fault)?.startsWith('Z_')) throw fault;
    throw new CaptureError('The gzip data is damaged or cut short. Copy or compress the file again.');
  }
}

function checkSize(bytes: number): void {
  if (bytes <= maxCaptureBytes) return;
  throw new CaptureError(
    `The file is larger than the limit of ${maxCaptureBytes / 2 ** 30} GB. Split it, or capture a shorter run.`,
  );
}
