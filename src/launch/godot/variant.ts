/** Godot's binary form of a Variant, for the few types that its debugger's messages need. */

export type Variant = null | boolean | number | string | Variant[];

const types = { nil: 0, bool: 1, int: 2, float: 3, string: 4, stringName: 21, array: 28 } as const;
const typeMask = 0xff;
/** On an int or a float, this says that it has 64 bits. On an array, the same bits say that it is typed. */
const wideFlag = 1 << 16;
/** The top bit of an array's length says whether the array is shared. */
const lengthMask = 0x7fffffff;

/** Every number is written as an int, which is all that the debugger's commands take. */
export function encodeVariant(value: Variant): Buffer {
  if (value === null) return words(types.nil);
  if (typeof value === 'boolean') return words(types.bool, Number(value));
  if (Array.isArray(value))
    return Buffer.concat([words(types.array, value.length), ...value.map(encodeVariant)]);
  if (typeof value === 'number') {
    const bytes = words(types.int | wideFlag, 0, 0);
    bytes.writeBigInt64LE(BigInt(value), 4);
    return bytes;
  }
  const text = Buffer.from(value);
  return Buffer.concat([words(types.string, text.length), text], 8 + padded(text.length));
}

/** Reads values one after another. It throws a RangeError at a type that it does not know, or at the end. */
export class VariantReader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  /** Enters an array without reading its items, so that a caller may stop before one that it cannot read. */
  enterArray(): number {
    if (this.word() !== types.array) throw new RangeError('The value is not an untyped array.');
    return this.word() & lengthMask;
  }

  read(): Variant {
    const { bytes } = this;
    if (bytes.readUInt32LE(this.at) === types.array) {
      const items: Variant[] = [];
      for (let left = this.enterArray(); left > 0; left--) items.push(this.read());
      return items;
    }
    const header = this.word();
    const isWide = (header & wideFlag) !== 0;
    switch (header & typeMask) {
      case types.nil:
        return null;
      case types.bool:
        return this.word() !== 0;
      case types.int:
        return isWide ? Number(bytes.readBigInt64LE(this.skip(8))) : bytes.readInt32LE(this.skip(4));
      case types.float:
        return isWide ? bytes.readDoubleLE(this.skip(8)) : bytes.readFloatLE(this.skip(4));
      case types.string:
      case types.stringName: {
        const length = this.word();
        const from = this.skip(padded(length));
        return bytes.toString('utf8', from, from + length);
      }
      default:
        throw new RangeError(`A Variant of type ${header & typeMask} cannot be read.`);
    }
  }

  private word(): number {
    return this.bytes.readUInt32LE(this.skip(4));
  }

  /** Gives the offset of the bytes that it steps over. */
  private skip(length: number): number {
    if (this.at + length > this.bytes.length) throw new RangeError('The Variant is cut short.');
    this.at += length;
    return this.at - length;
  }
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, at) => bytes.writeUInt32LE(value, 4 * at));
  return bytes;
}

function padded(length: number): number {
  return 4 * Math.ceil(length / 4);
}
