/** The wire format, as docs/protocol.md describes it. Every time is in the unit of the stream's hello. */

export const protocolVersion = 1;

/** With no port given, a game takes the first free one of these and a viewer watches them all. */
export const defaultPorts: readonly number[] = [6327, 6328, 6329, 6330];

/** Where a page looks for `frame-stats relay`. */
export const defaultRelayPort = 6331;

/** Names a loopback port on which `frame-stats record` waits for the game that it started. */
export const recorderPortVariable = 'FRAME_STATS_RECORDER_PORT';

export const defaultTargetFps = 60;

export type Unit = 'ns' | 'us' | 'ms' | 's';

export type Zone = [name: string, offset: number, duration: number];

export interface FrameDetail {
  work?: number;
  zones?: Zone[];
  /** Zones and counters that did not fit in this frame. */
  zonesDropped?: number;
  counters?: Record<string, number>;
  /** How long the GPU worked on the frame. */
  gpu?: number;
  /** How many frames reached the screen for this one: 0 if it never did, 2 with one that was generated. */
  displayed?: number;
  /** The part of the frame that stack sampling took. It does not count towards making the frame a hitch. */
  overhead?: number;
}

export type Frame = [when: number, duration: number, detail?: FrameDetail];

/** A place in the game's code. Lines and columns count from 1. */
export interface Site {
  /** The function's name; empty if it has none. */
  name: string;
  /** A path or a URL; empty for native code. */
  url: string;
  line: number;
  column: number;
  /** Where the function begins. */
  start?: [line: number, column: number];
  /** Characters from the start of the script, from a runtime that gives no line. */
  offset?: number;
  /** Set once source maps have been applied, so that they are not applied twice. */
  mapped?: boolean;
  /** Set for code that is not the game's own, where the path does not show it. */
  library?: boolean;
  /** In place of a line, for native code: an address as the file at `url` has it, before it was loaded. */
  address?: number;
  /** With an address: when that file was written, in whole epoch milliseconds. It tells one build from another. */
  modifiedAt?: number;
}

/** The innermost call of a stack whose thread was blocked, rather than running. It has no URL. */
export const waitingName = '(waiting)';
/** The innermost call of a stack during a garbage collection. It has no URL. */
export const collectorName = '(garbage collector)';
/** Stands for a runtime that was busy, with no stack that is known. It has no URL. */
export const runtimeName = '(program)';
export const topLevelName = '(top level)';

export interface Stack {
  duration: number;
  samples: number;
  /** Innermost first. Empty while none of the game's code was running. */
  calls: Site[];
  /**
   * `blocked`: the thread could not be interrupted for this long, and was here when it came back.
   * `entry`: the runtime timed the outermost function and says nothing of what it called.
   */
  kind?: 'blocked' | 'entry';
}

/** The fields that all the sites of one file share. */
export type ProfileFile = Pick<Site, 'url' | 'mapped' | 'library' | 'modifiedAt'>;

export type ProfileSite =
  | [file: number, name: string, line: number, column: number, startLine: number, startColumn: number]
  | [file: number, address: number];

/** The stack samples of a stretch of time. It depends on no other message, so that any may be lost. */
export interface Profile {
  type: 'profile';
  when: number;
  tick: number;
  files: ProfileFile[];
  sites: ProfileSite[];
  /** Pairs of a parent node and a site. Node 0 is the empty stack, and the first pair is node 1. */
  nodes: number[];
  /** Pairs of a node and how many ticks it lasted, one after another from `when`. Node -1 was not sampled. */
  samples: number[];
  /** At most this share of one core was used meanwhile. It tells a thread that is blocked in a call from a busy one. */
  load?: number;
  /** The thread that was sampled, by a name that no other living thread has. Absent for the game's own. */
  thread?: string;
  /** With `bytes`, the samples are allocations made in the `duration` after `when`, and `tick` is a number of bytes. */
  unit?: 'bytes';
  duration?: number;
  /** The time that one sample of running code stands for, or 0 if the code was timed rather than sampled. */
  interval?: number;
  /** For timed code: how many calls each pair of `samples` stands for. */
  counts?: number[];
  /** Set by a viewer that saves samples which it kept only as sums. They fell in the `duration` after `when`, in this many frames of one kind. */
  summed?: { kind: (typeof frameKindNames)[number]; frames: number };
}

export const frameKindNames = ['good', 'slow', 'hitch'] as const;

/** In place of a time in `usage` that the system does not tell. */
export const notMeasured = -1;

/** What the system's clocks say of the game's thread, over stretches of time that need not match its frames. */
export interface Usage {
  type: 'usage';
  when: number;
  /**
   * Three numbers for each stretch, one stretch after another from `when`: its length, the time that the thread
   * ran, and the time that it was ready to run but had no core, which may be `notMeasured`.
   */
  stretches: number[];
}

/** Something that the game's thread does, and that a sender times whenever it happens. */
export interface Activity {
  kind: 'callback' | 'browser' | 'gpu';
  /**
   * For a callback, what called it: `animation`, `timer`, `message`, `event` or `idle`. For the browser, `style`,
   * `layout`, `paint`, `decoding`, or `rendering` where they cannot be told apart. Empty for a wait for the GPU.
   */
  name: string;
  /** The callback's function, or the calls that set the work off, innermost first. */
  calls?: Site[];
}

/** When activities took place. Spans of one kind do not overlap, but any may lie inside a callback's. */
export interface Spans {
  type: 'spans';
  when: number;
  activities: Activity[];
  /** Three numbers for each span: its place in `activities`, its start counted from `when`, and its length. */
  spans: number[];
}

/** Timed work, other than running the game's code, that began at `when` and held that frame. */
export interface Stall {
  type: 'stall';
  when: number;
  duration: number;
  kind: 'shader' | 'upload' | 'gpu' | 'layout' | 'system';
  /** How many shaders were compiled. */
  count?: number;
  bytes?: number;
  /** What was uploaded, such as `buffers`, or the call that waited for the GPU. */
  name?: string;
  /** What set it off, innermost first. */
  calls?: Site[];
}

export type ControlValue = number | boolean | string;

export interface Control {
  name: string;
  kind: 'number' | 'boolean' | 'text' | 'color' | 'choice' | 'action';
  value?: ControlValue;
  default?: ControlValue;
  min?: number;
  max?: number;
  step?: number;
  choices?: ControlValue[];
}

export interface Hello {
  type: 'hello';
  protocol: number;
  name: string;
  unit: Unit;
  targetFps?: number;
  /** Epoch milliseconds. Tells the newest game from the others, and a restart from a reconnection. */
  startedAt?: number;
  /** The folder that relative paths and the paths of URLs start from. */
  root?: string;
  /** Whether the game answers a request for stack samples. */
  sampling?: boolean;
  /** Whether that request may ask for allocations. */
  allocations?: boolean;
  /** Set by a viewer that has compared the frame times with the clock, so that they are not corrected twice. */
  checked?: boolean;
}

/** The last two are for a viewer that writes a recording. */
export type PauseReason = 'debugger' | 'profiler' | 'sleep' | 'idle' | 'disconnected' | 'clock';

/**
 * Why the frames of a run cannot be taken as they are. `sampled`: each stands for all the frames until the next.
 * `broken`: their times are not frame times, and nothing can correct them.
 */
export type Timing = 'sampled' | 'broken';

/** What a game may be unable to give. */
export const measurements = ['samples', 'gpu'] as const;
export type Measurement = (typeof measurements)[number];

export type Notice =
  | Hello
  | { type: 'mark'; when: number; label: string }
  | { type: 'dropped'; frames: number; thread?: string }
  | { type: 'pause'; reason?: PauseReason }
  | { type: 'warning'; message: string; code?: string; timing?: Timing }
  | { type: 'zone'; name: string; site: Site }
  | { type: 'thread'; name: string; frame: Frame }
  | { type: 'stacks'; when: number; stacks: Stack[] }
  | { type: 'gc'; when: number; duration: number }
  | { type: 'gpu'; when: number; duration: number }
  | Stall
  | Profile
  | Usage
  | Spans
  | { type: 'unavailable'; what: Measurement; reason: string }
  | { type: 'freeze'; when: number; duration: number; calls?: Site[] }
  | { type: 'controls'; controls: Control[] }
  | { type: 'value'; name: string; value: ControlValue; when?: number; since?: number }
  | { type: 'error'; name?: string; message: string };

export type GameMessage = Frame | Notice;

/** What a viewer asks of the game's own thread. */
export type Command = { type: 'set'; name: string; value: ControlValue } | { type: 'run'; name: string };

/** The form of `profile` that may have waiting stacks, a thread and a unit. It takes the place of `stacks`. */
export const profileForm = 2;

export interface SampleRequest {
  type: 'sample';
  on: boolean;
  /** A viewer that does not give `profileForm` gets `stacks`, and profiles of the game's own running time alone. */
  form?: number;
  /** Asks for allocations too, until a later request leaves this out. */
  allocations?: boolean;
}

export type ViewerMessage = { type: 'hello'; protocol: number } | SampleRequest | Command;

export function toLine(message: GameMessage | ViewerMessage): string {
  return JSON.stringify(message) + '\n';
}
