/** The bytes that each of WebGL's uploads sends. Making room with no data sends none. */
import { type CountBytes, dataBytes, pixelsOf, toCount } from './uploads';

const enums = (value: number, ...keys: number[]) => keys.map((key): [unknown, number] => [key, value]);

/** The formats with more than one channel: LUMINANCE_ALPHA and RG, RGB, RGBA, and their integer forms. */
const channelsByFormat = new Map([
  ...enums(2, 0x190a, 0x8227, 0x8228),
  ...enums(3, 0x1907, 0x8d98),
  ...enums(4, 0x1908, 0x8d99),
]);

/** The types that are wider than a byte: shorts and half floats, then ints and floats. */
const channelBytesByType = new Map([
  ...enums(2, 0x1402, 0x1403, 0x140b, 0x8d61),
  ...enums(4, 0x1404, 0x1405, 0x1406),
]);

/** The types that pack a whole pixel, such as UNSIGNED_SHORT_5_6_5. */
const pixelBytesByType = new Map([
  ...enums(2, 0x8033, 0x8034, 0x8363),
  ...enums(4, 0x8368, 0x8c3b, 0x8c3e, 0x84fa),
]);

/** `at` is the place of the format, which the type and the data follow. A view may be all of a program's memory. */
function imageBytes(args: unknown[], at: number, sides?: unknown[]): number {
  const [format, type, data] = args.slice(at);
  if (typeof data !== 'object' || !data) return 0;
  const pixels = sides?.map(toCount).reduce((product, side) => product * side) ?? pixelsOf(data);
  const pixelBytes =
    pixelBytesByType.get(type) ?? (channelsByFormat.get(format) ?? 1) * (channelBytesByType.get(type) ?? 1);
  return pixels * pixelBytes;
}

const dataAt = (at: number): CountBytes => {
  return (args) => dataBytes(args[at], args[at + 1], args[at + 2]);
};

export const glBufferBytes: Record<string, CountBytes> = {
  bufferData: (args) => dataBytes(args[1], args[3], args[4]),
  bufferSubData: dataAt(2),
};

export const glTextureBytes: Record<string, CountBytes> = {
  texImage2D: (args) => (args.length < 9 ? imageBytes(args, 3) : imageBytes(args, 6, args.slice(3, 5))),
  texSubImage2D: (args) => (args.length < 9 ? imageBytes(args, 4) : imageBytes(args, 6, args.slice(4, 6))),
  texImage3D: (args) => imageBytes(args, 7, args.slice(3, 6)),
  texSubImage3D: (args) => imageBytes(args, 8, args.slice(5, 8)),
  compressedTexImage2D: dataAt(6),
  compressedTexSubImage2D: dataAt(7),
  compressedTexImage3D: dataAt(7),
  compressedTexSubImage3D: dataAt(9),
};
