import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import type { TestContext } from 'node:test';
import { type RelayOptions, startRelay } from 'frame-stats/relay';
import type { GameMessage, Notice } from '../../protocol/messages';
import { LiveGame } from '../../src/liveGame/liveGame';

/** Below the range from which systems hand out ports, or another server could be given the same one meanwhile. */
let nextPort = 20_000 + (process.pid % 120) * 100;

/** Generous, since a busy machine is slow, and a passing test never waits this long. */
const deadlineMs = 120_000;

/** For a server that must come back on the same port, or whose viewer starts first. */
export async function freePort(): Promise<number> {
  const port = nextPort++;
  const server = createServer().listen(port, '127.0.0.1');
  if (!(await once(server, 'listening').catch(() => undefined))) return freePort();
  await once(server.close(), 'close');
  return port;
}

/** Resolves to the first truthy result of `check`, which runs now and after each `event`. */
export async function until<Result>(emitter: EventEmitter, event: string, check: () => Result) {
  const signal = AbortSignal.timeout(deadlineMs);
  for (;;) {
    const result = check();
    if (result) return result;
    await once(emitter, event, { signal }).catch((error) => {
      throw signal.aborted ? Error(`Waited ${deadlineMs / 1000} s in vain for ${check}`) : error;
    });
  }
}

/** A relay that ends with the test. `port` is where it serves viewers. */
export async function openRelay(t: TestContext, options: RelayOptions = {}) {
  const port = options.port ?? (await freePort());
  const logged: string[] = [];
  const events = new EventEmitter();
  const log = (message: string) => events.emit('log', logged.push(message));
  const relay = startRelay({ listen: 0, log, ...options, port });
  t.after(relay.close);
  const ready = await relay.ready;
  if (ready.error) throw ready.error;
  return {
    port,
    listen: ready.port,
    url: `ws://127.0.0.1:${ready.port}`,
    logged,
    logs: (pattern: RegExp) => until(events, 'log', () => logged.find((line) => pattern.test(line))),
    close: relay.close,
  };
}

/** The editor's own reader, without the editor. */
export class Watcher {
  readonly live = new LiveGame({ load: () => [], save() {} });
  readonly messages: GameMessage[] = [];
  private readonly events = new EventEmitter();

  constructor(t: TestContext, ...ports: number[]) {
    this.live.on('message', (message) => this.messages.push(message));
    for (const event of ['data', 'change'] as const) this.live.on(event, () => this.events.emit('news'));
    this.live.connect({ ports, retryMs: 20 });
    t.after(() => this.live.disconnect());
  }

  get session() {
    return this.live.session;
  }

  get frames() {
    return this.messages.filter((message) => Array.isArray(message));
  }

  notices<Type extends Notice['type']>(type: Type) {
    return this.messages.filter(
      (message): message is Extract<Notice, { type: Type }> => 'type' in message && message.type === type,
    );
  }

  until<Result>(check: () => Result) {
    return until(this.events, 'news', check);
  }

  /** Resolves once the game has been greeted this many times, by a restart or a reconnection. */
  async greeted(times = 1): Promise<void> {
    await this.until(() => this.notices('hello').length >= times);
  }

  /** A mark comes after all that the game recorded before it. */
  async marked(label: string): Promise<void> {
    await this.until(() => this.notices('mark').some((mark) => mark.label === label));
  }
}
