import { type Binding, bindingName, receiverName, type RelayMessage } from '../../../protocol/page';
import { untimed } from './instance';

/** Past this, frames wait in the outbox, and then are dropped and counted. */
const maxUnsentBytes = 1 << 20;

/** The browser logs every failed attempt, so each waits twice as long as the last. Focus brings one at once. */
const firstRetryMs = 250;
const maxRetryMs = 60_000;

type BindingScope = typeof globalThis & {
  [bindingName]?: Binding;
  [receiverName]?: (message: RelayMessage) => void;
};

export interface RelayListener {
  onOpen(): void;
  onMessage(message: RelayMessage): void;
  /** The connection has ended, or could not be made. `error` tells the developer what to do. */
  onClose(error: Error): void;
}

/**
 * A page's connection to its relay. In a browser that `frame-stats` drives, it is a binding of the debugging
 * protocol. Otherwise it is a WebSocket, which is opened again whenever it closes.
 */
export class RelayLink {
  #binding?: Binding;
  #socket?: WebSocket;
  #retry?: number;
  #retryMs = firstRetryMs;
  #isClosed = false;

  /** With an empty `url`, only a binding is used. */
  constructor(
    private readonly url: string,
    private readonly listener: RelayListener,
  ) {}

  get hasRoom(): boolean {
    return (this.#socket?.bufferedAmount ?? 0) < maxUnsentBytes;
  }

  send(text: string): void {
    if (this.#binding) this.#binding(text);
    else if (this.#socket?.readyState === 1) this.#socket.send(text);
  }

  /** Connects if there is no connection, and changes over if a binding has come or gone. */
  connect(): void {
    const scope = globalThis as BindingScope;
    const binding = scope[bindingName];
    if (this.#isClosed || (binding && binding === this.#binding)) return;
    clearTimeout(this.#retry);
    if (this.#binding || (binding && this.#socket)) {
      this.#disconnect();
      this.listener.onClose(this.#error());
    }
    if (!binding) return this.url ? this.#openSocket() : undefined;
    this.#binding = binding;
    scope[receiverName] = (message) => this.#binding === binding && this.listener.onMessage(message);
    this.listener.onOpen();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    this.#disconnect();
    this.listener.onClose(this.#error());
  }

  #disconnect(): void {
    if (this.#socket) this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket?.close();
    this.#socket = this.#binding = undefined;
  }

  #openSocket(): void {
    let socket: WebSocket;
    try {
      socket = this.#socket ??= new WebSocket(this.url);
    } catch {
      return this.listener.onClose(this.#error());
    }
    socket.onopen = untimed(() => this.listener.onOpen());
    socket.onmessage = untimed(({ data }: MessageEvent) => {
      const message = JSON.parse(data as string) as RelayMessage;
      if (message.type === 'start') this.#retryMs = firstRetryMs;
      this.listener.onMessage(message);
    });
    socket.onclose = () => {
      this.#socket = undefined;
      this.listener.onClose(this.#error());
      this.#retryMs = Math.min(2 * this.#retryMs, maxRetryMs);
      this.#retry = setTimeout(() => this.connect(), this.#retryMs);
    };
  }

  #error(): Error {
    const isBlockedInSafari = /^https:ws:/.test(location.protocol + this.url);
    const hint = isBlockedInSafari ? ' Safari blocks ws:// from an HTTPS page: use HTTP.' : '';
    return Error(`No relay answers at ${this.url}. Run "npx --no frame-stats relay".${hint}`);
  }
}
