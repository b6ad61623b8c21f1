import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { loopback } from '../../../protocol/hosts';
import type { Site } from '../../../protocol/messages';
import { DebugConnection } from './debugConnection';
import type { ScriptFrame, ScriptFunctionTime } from './scriptFrame';
import type { Variant } from './variant';

/** Godot sends this many functions of each frame: those with the most total time. */
export const maxScriptFunctions = 256;

/** An addon that has given no frame's times after this many of Godot's frames is one that never will. */
const framesBeforeAddonIsOld = 120;
/** A function's id, calls, self time, total time and time in native calls. */
const fieldsPerFunction = 5;

export interface ScriptProfilerListener {
  onFrame(frame: ScriptFrame): void;
  onWarning(message: string): void;
}

/** Stands in for Godot's editor on the debugger's port, to run the script profiler. It never keeps the game stopped. */
export class ScriptProfiler {
  private readonly server = createServer((socket) => this.accept(socket));
  private socket?: Socket;
  private connection?: DebugConnection;
  private mainThread?: number;
  private isWanted = false;
  /** By Godot's id. The addon's own functions have no entry. */
  private readonly sites = new Map<number, Site>();
  /** What Godot said of its last frame, until the addon gives that frame's times. */
  private lastProfile?: Pick<ScriptFrame, 'loopDuration' | 'functions'>;
  private profilesSinceStart = 0;
  private hasAddonSpoken = false;

  constructor(private readonly listener: ScriptProfilerListener) {}

  /** Gives the address for Godot's `--remote-debug`. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, loopback), 'listening');
    return `tcp://${loopback}:${(this.server.address() as AddressInfo).port}`;
  }

  setWanted(isWanted: boolean): void {
    if (isWanted === this.isWanted) return;
    this.isWanted = isWanted;
    this.tellGodot();
  }

  /** Resolves once all that a Godot which has exited sent has been read. */
  async drained(signal: AbortSignal): Promise<void> {
    if (this.socket && !this.socket.closed) await once(this.socket, 'close', { signal }).catch(() => {});
  }

  close(): void {
    this.server.close();
    this.socket?.destroy();
  }

  private accept(socket: Socket): void {
    // A copy of Godot that the game starts may be given the same options. Without a debugger, it is never stopped.
    if (this.socket && !this.socket.closed) return void socket.destroy();
    this.socket = socket;
    this.mainThread = undefined;
    this.connection = new DebugConnection(socket, {
      handlers: {
        debug_enter: (_, thread) => this.resume(thread),
        'servers:function_signature': ([signature, id]) => this.learn(String(signature), Number(id)),
        'servers:profile_frame': (data) => this.onProfile(data),
        'frame_stats:frame': (data) => this.onFrameTimes(data.map(Number)),
      },
      onGreeting: (mainThread) => {
        this.mainThread = mainThread;
        if (this.isWanted) this.tellGodot();
      },
      onUnreadable: (reason) => {
        // We could not resume a Godot that we do not understand. One that loses its debugger goes on by itself.
        socket.destroy();
        this.listener.onWarning(
          `Scripts are not profiled, because this Godot's debugger is not understood. ${reason}`,
        );
      },
    });
  }

  private tellGodot(): void {
    if (this.mainThread === undefined) return;
    this.profilesSinceStart = 0;
    const withNativeCalls = false;
    this.connection?.send('profiler:servers', this.mainThread, [
      this.isWanted,
      [maxScriptFunctions, withNativeCalls],
    ]);
  }

  /** Godot 4.5 and later are told not to stop, on the command line. */
  private resume(thread: number): void {
    this.connection?.send('continue', thread);
    this.listener.onWarning(
      'Godot paused at a script error, and was resumed at once. Such frames are left out. Godot 4.5 and later do not pause.',
    );
  }

  private learn(signature: string, id: number): void {
    const site = siteOf(signature);
    if (site.url.includes('addons/frame_stats/')) this.sites.delete(id);
    else this.sites.set(id, site);
  }

  private onProfile(data: Variant[]): void {
    // A call that was under way when the profiler started is timed from the start of the process.
    if (++this.profilesSinceStart === 1) return;
    if (this.profilesSinceStart === framesBeforeAddonIsOld && !this.hasAddonSpoken)
      this.listener.onWarning(
        "Scripts are not profiled, because the project's Frame Stats addon is old. Update it.",
      );
    const fields = functionFields(data);
    if (fields.length === fieldsPerFunction * maxScriptFunctions) {
      this.listener.onWarning(
        `Some frames ran ${maxScriptFunctions} script functions or more. The quickest of them count as the engine's time.`,
      );
    }
    const functions: ScriptFunctionTime[] = [];
    for (let at = 0; at < fields.length; at += fieldsPerFunction) {
      const [id, count, selfSeconds, totalSeconds] = fields.slice(at, at + fieldsPerFunction);
      const site = this.sites.get(id);
      if (site)
        functions.push({
          site,
          count,
          self: toMicroseconds(selfSeconds),
          total: toMicroseconds(totalSeconds),
        });
    }
    this.lastProfile = { loopDuration: toMicroseconds(Number(data[1])), functions };
  }

  private onFrameTimes([start, inputEnd, drawStart, renderDuration, end]: number[]): void {
    this.hasAddonSpoken = true;
    if (this.lastProfile)
      this.listener.onFrame({ ...this.lastProfile, start, inputEnd, drawStart, renderDuration, end });
    this.lastProfile = undefined;
  }
}

/**
 * A frame's profile has six figures, the number of servers, and for each server its name, a length and that many
 * fields. The functions come last, after their own length.
 */
function functionFields(data: Variant[]): number[] {
  let at = 7;
  for (let servers = Number(data[6]); servers > 0 && at < data.length; servers--)
    at += 2 + Number(data[at + 1]);
  const fields = data.slice(at + 1).map(Number);
  if (data[at] !== fields.length || fields.length % fieldsPerFunction !== 0)
    throw new RangeError('Its profile has another layout.');
  return fields;
}

/** A signature is `path::line::name`. A script inside a scene has an id after the path, and lines of its own. */
export function siteOf(signature: string): Site {
  const [path, ...parts] = signature.split('::');
  const line = parts.length === 2 ? Number(parts[0]) || 0 : 0;
  const url = path.replace(/^res:\/\//, '');
  return { name: parts.at(-1) ?? '', url, line, column: 1, ...(line > 0 && { start: [line, 1] }) };
}

function toMicroseconds(seconds: number): number {
  return Math.round(1e6 * seconds);
}
