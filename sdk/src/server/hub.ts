import { connect, createServer, type Socket } from 'node:net';
import type { Ready } from '../../types/index';
import { Definitions } from '../../../protocol/definitions';
import { isLoopback, loopback } from '../../../protocol/hosts';
import { maxNameLength } from '../../../protocol/limits';
import {
  type Command,
  defaultPorts,
  type Hello,
  type Notice,
  type Profile,
  profileForm,
  toLine,
} from '../../../protocol/messages';
import { FirstForm } from './firstForm';
import { listen } from './listen';
import { Viewer, type ViewerHost } from './viewer';

export const maxViewers = 128;

const refusal =
  'Controls and stack sampling are off on this host. Pass { remoteControl: true } to allow them.';

export interface HubOptions {
  hello: Hello;
  port?: number;
  host?: string;
  plain?: boolean;
  remoteControl?: boolean;
  /** Where `frame-stats record` waits, if it started this game. */
  recorderPort?: number;
}

export interface HubGame {
  /** Returns false if the game has too many waiting already. */
  onCommand(command: Command): boolean;
  /** The number of viewers, or their wish for samples or allocations, has changed. */
  onAudience(hub: Hub): void;
}

/** Serves one game's stream to its viewers, and lets through only those of their requests that are valid. */
export class Hub implements ViewerHost {
  readonly ready: Promise<Ready>;
  readonly plain: boolean;
  private readonly allowsControl: boolean;
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => this.accept(socket)).unref();
  private readonly viewers = new Set<Viewer>();
  private declared: Definitions;
  /** Present once samples have been taken while some viewer had not asked for `profileForm`. */
  private firstForm?: FirstForm;

  constructor(
    options: HubOptions,
    private readonly game: HubGame,
  ) {
    const { port, recorderPort } = options;
    const host = options.host || loopback;
    this.plain = !!options.plain;
    this.allowsControl = isLoopback(host) || options.remoteControl === true;
    this.declared = new Definitions({
      ...options.hello,
      sampling: options.hello.sampling && this.allowsControl,
      allocations: options.hello.allocations && this.allowsControl,
    });
    if (options.hello.sampling && !this.allowsControl) {
      this.declared.learn({ type: 'unavailable', what: 'samples', reason: refusal });
    }
    // Writes queue until the connection is made, so the recorder misses nothing.
    if (recorderPort) this.accept(connect(recorderPort, loopback));
    this.ready = listen(this.server, host, port === undefined ? defaultPorts : [port], 'pass { port }');
  }

  get viewerCount(): number {
    return this.viewers.size;
  }

  get wantsSamples(): boolean {
    return [...this.viewers].some((viewer) => viewer.wantsSamples);
  }

  get wantsAllocations(): boolean {
    return [...this.viewers].some((viewer) => viewer.wantsAllocations);
  }

  sendFrames(text: string, count: number): void {
    if (this.plain && count === 0) return;
    if (this.wantsSamples && this.firstFormViewers().length)
      this.firstForm ??= new FirstForm(this.declared.hello);
    this.firstForm?.addFrames(text);
    for (const viewer of this.viewers) viewer.send(text, count);
  }

  /** A profile is given in `profileForm`, and each viewer gets it in the form that it can read. */
  send(notice: Notice): void {
    if (this.plain) return;
    if (notice.type === 'profile') return this.sendProfile(notice);
    if (notice.type === 'hello') {
      this.endFirstForm();
      this.declared = new Definitions(notice);
    }
    if (!this.allowsControl && (notice.type === 'controls' || notice.type === 'value')) return;
    if (!this.declared.learn(notice)) return;
    const line = toLine(notice);
    const frames = notice.type === 'dropped' && notice.thread === undefined ? notice.frames : 0;
    for (const viewer of this.viewers) viewer.send(line, frames);
  }

  /** Resolves once every viewer that is keeping up has taken what was sent, or `patienceMs` have passed. */
  async drained(patienceMs: number): Promise<void> {
    await Promise.all([...this.viewers].map((viewer) => viewer.drained(patienceMs)));
  }

  /** Frees the port at once, and gives viewers up to `graceMs` to read what is left. */
  async close(graceMs: number): Promise<void> {
    this.endFirstForm();
    await this.ready;
    this.server.close();
    const viewers = [...this.viewers];
    const timer = setTimeout(() => viewers.forEach(({ socket }) => socket.destroy()), graceMs);
    const closed = viewers.map(({ socket }) => new Promise((resolve) => socket.once('close', resolve)));
    for (const viewer of viewers) viewer.end();
    await Promise.all(closed);
    clearTimeout(timer);
  }

  definitions(): string {
    return this.declared.notices().map(toLine).join('');
  }

  onRequest(viewer: Viewer, { type, name, value, on, form, allocations }: Record<string, unknown>): void {
    if (type !== 'sample' && type !== 'set' && type !== 'run') return;
    const refuse = (message: string) =>
      viewer.tell({
        type: 'error',
        name: typeof name === 'string' ? name.slice(0, maxNameLength) : undefined,
        message,
      });
    if (!this.allowsControl) return refuse(refusal);
    if (type === 'sample') {
      viewer.wantsSamples = on === true && this.declared.hello.sampling === true;
      viewer.readsProfileForm = typeof form === 'number' && form >= profileForm;
      viewer.wantsAllocations =
        viewer.wantsSamples &&
        viewer.readsProfileForm &&
        allocations === true &&
        this.declared.hello.allocations === true;
      return this.game.onAudience(this);
    }
    const command = typeof name === 'string' ? this.declared.check(type, name, value) : 'It needs a name.';
    if (typeof command === 'string') refuse(command);
    else if (!this.game.onCommand(command)) refuse('The game is not keeping up with changes.');
  }

  /** A stream that takes no request for samples, such as a recording's, is passed on as it is. */
  private firstFormViewers(): Viewer[] {
    return this.declared.hello.sampling ? [...this.viewers].filter((viewer) => !viewer.readsProfileForm) : [];
  }

  private sendProfile(profile: Profile): void {
    const older = this.firstFormViewers();
    this.firstForm = older.length ? (this.firstForm ?? new FirstForm(this.declared.hello)) : undefined;
    const converted = this.firstForm?.convert(profile).map(toLine).join('') ?? '';
    const line = toLine(profile);
    for (const viewer of this.viewers) viewer.send(older.includes(viewer) ? converted : line);
  }

  private endFirstForm(): void {
    const rest = this.firstForm?.takeStacks().map(toLine).join('');
    if (rest) for (const viewer of this.firstFormViewers()) viewer.send(rest);
    this.firstForm = undefined;
  }

  private accept(socket: Socket): void {
    if (this.viewers.size >= maxViewers) {
      // A half-closed peer that has gone is noticed only by writing to it, and a paused game writes nothing.
      const doubtful = [...this.viewers].find((viewer) => viewer.socket.readableEnded);
      if (!doubtful) return void socket.destroy();
      this.viewers.delete(doubtful);
      doubtful.socket.destroy();
    }
    const viewer = new Viewer(socket.unref(), this);
    this.viewers.add(viewer);
    socket.once('close', () => {
      this.viewers.delete(viewer);
      this.game.onAudience(this);
    });
    // The game hears of the viewer first. Otherwise it could exit unaware of a viewer that it has greeted, and leave its frames unsent.
    this.game.onAudience(this);
    if (!this.plain) viewer.send(this.definitions());
  }
}
