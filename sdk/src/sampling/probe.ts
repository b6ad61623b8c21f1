import type { Debugger, Runtime, Session } from 'node:inspector';
import { setTimeout as sleep } from 'node:timers/promises';
import { maxStackDepth } from '../../../protocol/limits';
import type { Site } from '../../../protocol/messages';
import type { LoaderMaps } from './loaderMaps';
import { loadInspector } from './runtime';

/** A game that has not paused by then has gone back to its event loop. */
const pauseTimeoutMs = 100;

export interface Sighting {
  /** Empty if none of the game's code was running. */
  calls: Site[];
  /** How long the game was stalled for it. */
  costMs: number;
}

/**
 * Asks about a frame that will not end, from the server's thread. V8 answers within an interrupt, where no
 * JavaScript may run, so only requests that it carries out natively belong here. It stays connected for one
 * question, because Node prints a line if the process ends meanwhile.
 */
export class Probe {
  private session?: Session;
  private abandon?: () => void;

  constructor(private readonly maps: LoaderMaps) {}

  /**
   * Enabling the debugger to hear of stops would slow the game and make it stop at `debugger` statements.
   * This request needs no enabling and always fails, but for another reason while the thread is stopped.
   */
  async isStopped(): Promise<boolean> {
    this.connect();
    const answer = await this.post('Debugger.evaluateOnCallFrame', { callFrameId: '', expression: '' });
    this.disconnect();
    return answer instanceof Error && /call frame/i.test(answer.message);
  }

  /**
   * Reads the stack from a pause that ends at once. A profiler that starts now would not do: it cannot see a
   * function that V8 optimised in the middle of a loop, as it does an endless one. Another debugger would show
   * the pause, so without `mayPause` only the innermost call is found, which comes with the list of scripts.
   */
  async look(isStillStuck: () => boolean, mayPause: boolean): Promise<Sighting | undefined> {
    this.connect();
    // A game that is blocked in native code answers only afterwards, and must not be stalled then.
    await this.post('Runtime.getIsolateId');
    const beganMs = performance.now();
    const calls = isStillStuck() ? await this.readStack(mayPause) : undefined;
    await this.post('Debugger.disable');
    this.disconnect();
    return (
      calls && { calls: calls.map((site) => this.maps.original(site)), costMs: performance.now() - beganMs }
    );
  }

  disconnect(): void {
    this.session?.disconnect();
    this.session = undefined;
    this.abandon?.();
  }

  private async readStack(mayPause: boolean): Promise<Site[]> {
    const urls = new Map<string, string>();
    let top: Runtime.CallFrame | undefined;
    this.session?.on('Debugger.scriptParsed', ({ params }) => {
      urls.set(params.scriptId, params.url);
      top ??= params.stackTrace?.callFrames[0];
    });
    const paused = new Promise<Debugger.CallFrame[]>((resolve) =>
      this.session?.once('Debugger.paused', ({ params }) => resolve(params.callFrames)),
    );
    await this.post('Debugger.enable');
    if (!top) return [];
    if (!mayPause) return [{ name: top.functionName, url: top.url, ...placeOf(top) }];
    this.session?.post('Debugger.pause');
    const frames = await Promise.race([paused, sleep(pauseTimeoutMs, [])]);
    return frames.slice(0, maxStackDepth).map(({ functionName, location, functionLocation = location }) => {
      const { line, column } = placeOf(functionLocation);
      return {
        name: functionName,
        url: urls.get(location.scriptId) ?? '',
        ...placeOf(location),
        start: [line, column],
      };
    });
  }

  private connect(): void {
    try {
      const session = new (loadInspector().Session)();
      session.connectToMainThread();
      this.session = session;
    } catch {
      // The question then goes unanswered.
    }
  }

  private post(method: string, params?: object): Promise<unknown> {
    return new Promise((resolve) => {
      this.abandon = () => resolve(undefined);
      if (this.session) this.session.post(method, params, (error, result) => resolve(error ?? result));
      else resolve(undefined);
    });
  }
}

function placeOf({ lineNumber, columnNumber = 0 }: Debugger.Location): Pick<Site, 'line' | 'column'> {
  return { line: lineNumber + 1, column: columnNumber + 1 };
}
