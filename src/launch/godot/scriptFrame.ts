/**
 * Turns the times of a frame's script functions into samples. Godot says how long each function took, but not when,
 * nor who called it, nor on which thread. Times are in microseconds, on the addon's clock.
 */
import type { Site } from '../../../protocol/messages';
import type { Sample } from '../../../protocol/profile';

export interface ScriptFunctionTime {
  site: Site;
  /** How many times it was called. */
  count: number;
  self: number;
  total: number;
}

export interface ScriptFrame {
  start: number;
  inputEnd: number;
  /** 0 if the frame drew nothing. */
  drawStart: number;
  end: number;
  /** From the end of the input to the end of the drawing, without the sleep of a frame cap. */
  loopDuration: number;
  /** The part of the drawing that was work for the CPU. */
  renderDuration: number;
  functions: ScriptFunctionTime[];
}

export interface FrameSamples {
  /** One after another, from the frame's start to its end. */
  main: Sample[];
  /** Functions that, in this frame or an earlier one, took longer than the main thread ran scripts at all. */
  elsewhere: Sample[];
}

type UnplacedSample = Omit<Sample, 'when'>;

const engineSite = (name: string): Site => ({ name, url: '', line: 0, column: 0, library: true });
const engineCall = engineSite('(engine call)');
const engineWork = [engineSite('(Godot engine)')];
const rendering = [engineSite('(Godot rendering)')];
const idle: Site[] = [];

/** Timing a call takes a little time itself, which no function's self time holds. */
const timingUsecPerCall = 0.5;
/** The addon sees a frame begin a moment after Godot has begun it. */
const clockSlackUsec = 200;
/** Unexplained time is a lower bound, so this share of a function's time is enough to place it there. */
const adoptedShare = 0.8;

/** Remembers, over a run, which functions have been seen off the main thread. */
export class FrameLayout {
  private readonly threaded = new Set<Site>();

  get hasSeenThreads(): boolean {
    return this.threaded.size > 0;
  }

  samplesOf(frame: ScriptFrame): FrameSamples {
    const { start, end, functions } = frame;
    const scriptsEnd = Math.min(frame.drawStart || frame.inputEnd + frame.loopDuration, end);
    const room = scriptsEnd - start;
    for (const { site, count, self, total } of functions)
      if ((count === 1 ? total : self) > room + clockSlackUsec) this.threaded.add(site);

    const scripts = fitted(
      functions.filter(({ site }) => !this.threaded.has(site)),
      room,
    );
    const elsewhere = functions.filter((time) => this.threaded.has(time.site) && !adopt(scripts, time));
    const renderDuration = Math.min(frame.renderDuration, end - scriptsEnd);
    const main: UnplacedSample[] = [
      ...scripts,
      { calls: engineWork, duration: room - sum(scripts.map(({ duration }) => duration)) },
      { calls: rendering, duration: renderDuration },
      { calls: idle, duration: end - scriptsEnd - renderDuration },
    ];
    // Several threads together may have run for longer than the frame, and one lane cannot show that.
    const scale = Math.min(1, (end - start) / sum(elsewhere.map(({ self }) => self)));
    const others = elsewhere.map(({ site, count, self }) => ({
      calls: [site],
      count,
      duration: self * scale,
    }));
    return { main: placed(main, start), elsewhere: placed(others, start) };
  }
}

/**
 * The main thread may call a function that other threads call too. It did so if one of its own functions has about
 * that much time that nothing else explains. Gives whether `scripts` took the function in.
 */
function adopt(scripts: UnplacedSample[], { site, count, self }: ScriptFunctionTime): boolean {
  const unexplained = scripts.find(
    ({ calls, duration }) => calls[0] === engineCall && duration > self * adoptedShare,
  );
  if (!unexplained) return false;
  const duration = Math.min(self, unexplained.duration);
  unexplained.duration -= duration;
  scripts.push({ calls: [site], count, duration });
  return true;
}

/**
 * Shares out at most `room`, which is how long the main thread could run scripts. Godot's self times are off in two
 * ways, and going from the shortest total to the longest, which puts callees before their callers, mends both.
 */
function fitted(functions: ScriptFunctionTime[], room: number): UnplacedSample[] {
  const pieces: UnplacedSample[] = [];
  let used = 0;
  let callsSoFar = 0;
  for (const { site, count, self, total } of functions.toSorted((a, b) => a.total - b.total)) {
    // A script that the engine calls back, as add_child calls _ready, is in its caller's self time as well.
    const duration = Math.min(self, room - used);
    pieces.push({ calls: [site], count, duration });
    used += duration;
    callsSoFar += count;
    // A call into the engine through an untyped variable is in no self time. What a function's total holds beyond all
    // that could have run inside it is such a call. Recursion inflates a total, so only one call's total is trusted.
    const hidden = count === 1 ? Math.min(total, room) - used - timingUsecPerCall * callsSoFar : 0;
    if (hidden <= 0) continue;
    pieces.push({ calls: [engineCall, site], duration: hidden });
    used += hidden;
  }
  return pieces;
}

function placed(pieces: UnplacedSample[], from: number): Sample[] {
  let when = from;
  return pieces
    .filter(({ duration, count }) => duration > 0 || count)
    .map((piece) => ({ ...piece, when: (when += piece.duration) - piece.duration }));
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
