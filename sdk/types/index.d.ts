export interface StatsOptions {
  /** What the editor calls the game. By default, the package's, the script's or the page's name. */
  name?: string;
  /** Sets the budget of a frame. Default 60. */
  targetFps?: number;
  /** Node: the only port to serve on; 0 for any. By default, the first free one of 6327 to 6330. */
  port?: number;
  /** Node: the address to serve on. Default `127.0.0.1`. */
  host?: string;
  /** Node: allows controls and stack sampling on a `host` that other machines can reach. */
  remoteControl?: boolean;
  /** Node: sends only `[when,duration]` pairs, in nanoseconds. */
  plain?: boolean;
  /** Browser: the relay's WebSocket URL. Default `ws://127.0.0.1:6331`; the Vite plugin sets its own. */
  relay?: string;
  /** Browser: leaves the frames to the Vite plugin or `frame-stats/auto`. `frame()` then does nothing. */
  autoFrames?: boolean;
  /** `false` makes every call a no-op. Controls keep their values. */
  enabled?: boolean;
}

export type Ready = { port: number; error?: undefined } | { error: Error; port?: undefined };

export interface Zone {
  begin(): void;
  end(): void;
  /** Times `fn`, whether it returns or throws. */
  measure<Result>(fn: () => Result): Result;
}

export interface Counter {
  /** Makes the counter a level, which holds its value from frame to frame. */
  set(value: number): void;
  /** A counter that is only ever added to is a tally, which starts each frame at zero. */
  add(amount?: number): void;
}

export interface ControlOptions<Value> {
  min?: number;
  max?: number;
  step?: number;
  choices?: readonly Value[];
}

export interface Action {
  remove(): void;
}

export interface Control<Value> extends Action {
  /** The game may assign it too, and viewers follow. */
  value: Value;
  /** Calls `handler`, between frames, when a viewer changes the value. */
  onChange(handler: (value: Value) => void): this;
}

/** Post it to one worker, which passes it to `attachStats`. */
export interface ThreadHandle {
  readonly name: string;
}

/** What one thread records. */
export interface Track {
  /** One frame ends and the next begins. */
  frame(): void;
  /** As `frame()`, and the frame's work begins. */
  begin(): void;
  /** The frame's work ends. */
  end(): void;
  /** A finished frame, from an engine that times its own. */
  record(whenMs: number, durationMs: number): void;
  /** The frame under way is abandoned, and the time until the next one is a gap. */
  pause(): void;
  /** The same name gives the same handle. */
  zone(name: string): Zone;
  counter(name: string): Counter;
  mark(label: string): void;
}

export interface Stats extends Track {
  thread(name: string): ThreadHandle;
  /** A name such as `render/shadows` is shown in a group. A string such as `#ff8800` is a colour. */
  control(name: string, value: number, options?: ControlOptions<number>): Control<number>;
  control(name: string, value: boolean): Control<boolean>;
  control<Choice extends string>(
    name: string,
    value: NoInfer<Choice>,
    options: { choices: readonly Choice[] },
  ): Control<Choice>;
  control(name: string, value: string): Control<string>;
  /** Binds to `target[key]`. */
  control<Target extends object, Key extends keyof Target>(
    name: string,
    target: Target,
    key: Key,
    options?: ControlOptions<Target[Key]>,
  ): Control<Target[Key]>;
  /** A button. `run` is called between frames. */
  action(name: string, run: () => unknown): Action;
  /** Never rejects. */
  readonly ready: Promise<Ready>;
  /** Sends what is left and frees the port. */
  close(): Promise<void>;
}

/** Starts serving this game's frame times. It never throws and never keeps the process alive. */
export declare function startStatsServer(options?: StatsOptions): Stats;

/** In a worker: records on the track that `stats.thread()` made. */
export declare function attachStats(handle: ThreadHandle): Track;
