import type { Socket } from 'node:net';
import { encodeVariant, type Variant, VariantReader } from './variant';

/** Godot's own buffer holds no longer message, so a peer that announces one is some other program. */
export const maxDebugMessageBytes = 8 << 20;

const lengthBytes = 4;

export type DebugHandlers = Record<string, (data: Variant[], thread: number) => void>;

export interface DebugListener {
  /** By the name of a message. The data of other messages is not read, since a game may put anything in it. */
  handlers: DebugHandlers;
  /** Godot's first message comes from its main thread, which is the one that takes commands. */
  onGreeting(mainThread: number): void;
  onUnreadable(reason: string): void;
}

/** Godot's debugger protocol: each message is a 32-bit length, and then the Variant `[name, thread, data]`. */
export class DebugConnection {
  private unread: Buffer = Buffer.alloc(0);
  private isGreeted = false;

  constructor(
    private readonly socket: Socket,
    private readonly listener: DebugListener,
  ) {
    socket.setNoDelay();
    socket.on('data', (bytes) => this.receive(bytes));
    socket.on('error', () => socket.destroy());
  }

  send(name: string, thread: number, data: Variant[] = []): void {
    const message = encodeVariant([name, thread, data]);
    const length = Buffer.alloc(lengthBytes);
    length.writeUInt32LE(message.length);
    if (this.socket.writable) this.socket.write(Buffer.concat([length, message]));
  }

  private receive(bytes: Buffer): void {
    this.unread = Buffer.concat([this.unread, bytes]);
    while (this.unread.length >= lengthBytes) {
      const end = lengthBytes + this.unread.readUInt32LE();
      if (end > lengthBytes + maxDebugMessageBytes) {
        this.listener.onUnreadable('A message is too long.');
        return void this.socket.destroy();
      }
      if (this.unread.length < end) return;
      this.dispatch(new VariantReader(this.unread.subarray(lengthBytes, end)));
      this.unread = this.unread.subarray(end);
    }
  }

  private dispatch(reader: VariantReader): void {
    const { listener } = this;
    try {
      reader.enterArray();
      const [name, thread] = [reader.read(), reader.read()];
      if (typeof name !== 'string' || typeof thread !== 'number')
        throw new RangeError('A message has no thread.');
      if (!this.isGreeted) listener.onGreeting(thread);
      this.isGreeted = true;
      if (!Object.hasOwn(listener.handlers, name)) return;
      const data = reader.read();
      if (!Array.isArray(data)) throw new RangeError(`The data of ${name} is not an array.`);
      listener.handlers[name](data, thread);
    } catch (fault) {
      if (!(fault instanceof RangeError)) throw fault;
      listener.onUnreadable(fault.message);
    }
  }
}
