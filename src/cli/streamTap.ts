import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { isLoopback, loopback, socketHost } from '../../protocol/hosts';
import { profileForm, defaultPorts, type GameMessage, recorderPortVariable } from '../../protocol/messages';
import { isListening } from '../client/isListening';
import { Warnings } from '../frames/history/warnings';
import { MappingStage } from '../symbols/mappingStage';
import { type ClientOptions, StatsClient } from '../statsClient';

export interface TapOptions extends ClientOptions {
  /** Counted from the first frame. */
  seconds?: number;
  /** Seconds to wait for the first frame. */
  wait: number;
  sampling: boolean;
  /** One or more lines, without the last newline. */
  write(lines: string): void;
  log(message: string): void;
}

/** A game that cannot be told where the recorder waits is looked for this often, to miss little. */
const eagerRetryMs = 5;

/** What a game that has exited sent last is in the socket already. */
const lastFramesMs = 2000;

/** Lines wait for the first frame, so that a game that draws none leaves no file, and replaces none. */
export const maxPreludeLength = 4 << 20;

/** Passes one game's stream on, line by line, for `frame-stats record`. */
export class StreamTap {
  frames = 0;
  readonly warnings = new Warnings();
  readonly gameLeft: Promise<void>;
  readonly timeIsUp: Promise<void>;
  private onGameLeft!: () => void;
  private onTimeUp!: () => void;
  private onNoGame?: () => void;
  private timer: NodeJS.Timeout;
  private client?: StatsClient;
  private readonly server = createServer((socket) => this.client?.adopt(socket));
  private readonly stage: MappingStage;
  /** Absent from the first frame on. */
  private prelude?: string = '';

  constructor(private readonly options: TapOptions) {
    this.gameLeft = new Promise((resolve) => (this.onGameLeft = resolve));
    this.timeIsUp = new Promise((resolve) => (this.onTimeUp = resolve));
    this.timer = setTimeout(this.onTimeUp, timerMs(options.wait));
    this.stage = new MappingStage(isLoopback(this.host), (message, line) => this.write(message, line));
  }

  get where(): string {
    return `${this.host}, port ${this.ports.join(', ')}`;
  }

  /** Records the newest game that is running, or the first to start, and no other. */
  findGame(): void {
    this.options.log(`Looking for a game on ${this.where}.`);
    let recordedPort: number | undefined;
    this.look({ retryMs: 100, accepts: ({ port }) => (recordedPort ?? port) === port }, () => {
      if (this.frames > 0) recordedPort ??= this.client?.game?.port;
    });
  }

  /**
   * Prepares for a game that is about to start, and gives the variables for its environment. The SDK reads
   * them and connects before its first frame; any other game is looked for on the ports that are free now.
   */
  async expectGame(): Promise<Record<string, string>> {
    const inUse = await Promise.all(this.ports.map((port) => isListening(this.host, port)));
    await once(this.server.listen(0, loopback), 'listening');
    this.look({
      ports: this.ports.filter((_, i) => !inUse[i]),
      retryMs: eagerRetryMs,
      // A game that uses the SDK and did not connect by itself is someone else's.
      accepts: ({ port, hello }) => port === 0 || !!this.options.ports || hello.sampling === undefined,
    });
    return { [recorderPortVariable]: String((this.server.address() as AddressInfo).port) };
  }

  /** Resolves once a game that has exited has been read to its end. */
  async lastFrames(): Promise<void> {
    // A game can exit before its connection has even been accepted.
    await delay(4 * eagerRetryMs);
    if (!this.client?.hasPeers) return;
    await Promise.race([
      new Promise<void>((resolve) => (this.onNoGame = resolve)),
      delay(lastFramesMs, undefined, { ref: false }),
    ]);
  }

  async close(): Promise<void> {
    this.client?.flush();
    for (const problem of this.client?.problems.values() ?? []) if (!this.frames) this.warnings.note(problem);
    clearTimeout(this.timer);
    this.server.close();
    this.client?.close();
    await this.stage.drained();
  }

  private get host(): string {
    return socketHost(this.options.host);
  }

  private get ports(): readonly number[] {
    return this.options.ports ?? defaultPorts;
  }

  private look(options: ClientOptions, afterMessage?: () => void): void {
    this.client = new StatsClient(
      { ...this.options, ...options },
      {
        onMessage: (message, line) => {
          this.onMessage(message, line);
          afterMessage?.();
        },
        onSkip: (reason) => this.warnings.skipped(reason),
        onDisconnect: () => this.frames > 0 && this.onGameLeft(),
        onChange: () => this.client?.hasPeers || this.onNoGame?.(),
      },
    );
  }

  private write(message: GameMessage, line = JSON.stringify(message)): void {
    if (!Array.isArray(message) && message.type === 'warning') this.warnings.note(message.message);
    if (this.prelude === undefined) return this.options.write(line);
    if (Array.isArray(message)) {
      this.options.write(this.prelude + line);
      this.prelude = undefined;
    } else if (message.type === 'hello') this.prelude = line + '\n';
    else if (this.prelude.length < maxPreludeLength) this.prelude += line + '\n';
    else this.warnings.skipped('too many messages came before the first frame');
  }

  private onMessage(message: GameMessage, line?: string): void {
    const { seconds, sampling, log } = this.options;
    this.stage.push(message, line);
    if (Array.isArray(message)) {
      if (this.frames++ > 0) return;
      clearTimeout(this.timer);
      if (seconds) this.timer = setTimeout(this.onTimeUp, timerMs(seconds));
    } else if (message.type === 'hello') {
      log(`Recording ${message.name}.`);
      if (sampling && message.sampling) this.client?.send({ type: 'sample', on: true, form: profileForm });
    } else if (message.type === 'dropped') {
      this.warnings.dropped(message.frames, message.thread);
    }
  }
}

/** A longer timer would fire at once. */
function timerMs(seconds: number): number {
  return Math.min(1000 * seconds, 2 ** 31 - 1);
}
