import { profileForm, type GameMessage, type Hello } from '../../protocol/messages';
import { maxWarnings } from '../frames/limits';
import { type ClientOptions, StatsClient } from '../statsClient';
import { MappingStage } from '../symbols/mappingStage';
import { RunMeter } from './meter';
import type { Tallies } from './tallies';

export interface PlaceHost {
  tallies: Tallies;
  sampling: boolean;
  log(message: string, label?: 'warning'): void;
}

/** A port, or the connection of a game that was started here. It counts whichever game is there. */
export class WatchedPort {
  readonly client: StatsClient;
  private run?: { meter: RunMeter; stage: MappingStage };
  /** The runs that are over are counted to their end, in order, once their last stacks have been mapped. */
  private ended = Promise.resolve();
  private readonly said = new Set<string>();

  constructor(
    private readonly name: string,
    options: ClientOptions,
    private readonly host: PlaceHost,
  ) {
    this.client = new StatsClient(options, {
      onMessage: (message) => this.onMessage(message),
      onSkip: (reason) => this.warn(`Skipped a line, because ${reason}.`),
      onDisconnect: () => this.endRun(),
      onChange: () => this.client.problems.forEach((problem) => this.warn(problem)),
    });
  }

  settle(nowMs: number): void {
    this.run?.meter.settle(nowMs);
  }

  close(): Promise<void> {
    this.client.flush();
    this.client.close();
    this.endRun();
    return this.ended;
  }

  private onMessage(message: GameMessage): void {
    if (!Array.isArray(message)) {
      // No metric comes from a freeze or from other threads' samples, and mapping them is work.
      if (message.type === 'freeze' || (message.type === 'profile' && message.thread !== undefined)) return;
      if (message.type === 'hello') this.greet(message);
      if (message.type === 'warning')
        this.warn(message.message + (message.timing ? ' The frames of this run are not sent.' : ''));
    }
    this.run?.stage.push(message);
  }

  private greet(hello: Hello): void {
    const { tallies, sampling, log } = this.host;
    if (sampling && hello.sampling) this.client.send({ type: 'sample', on: true, form: profileForm });
    this.endRun();
    const meter = new RunMeter(tallies.open(hello.name, this.name));
    this.run = { meter, stage: new MappingStage(true, (message) => meter.apply(message)) };
    log(`Forwarding ${hello.name} (port ${this.name}).`);
  }

  private endRun(): void {
    const { run } = this;
    this.run = undefined;
    if (!run) return;
    run.meter.leave();
    this.ended = this.ended.then(() => run.stage.drained()).then(() => run.meter.settle(Infinity));
  }

  private warn(message: string): void {
    if (this.said.has(message) || this.said.size >= maxWarnings) return;
    this.said.add(message);
    this.host.log(`Port ${this.name}: ${message}`, 'warning');
  }
}
