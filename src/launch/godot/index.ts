import type { GameMessage, ViewerMessage } from '../../../protocol/messages';
import { startCommand } from '../command';
import type { SearchOptions } from '../runningGame';
import type { GameSource, SourceListener } from '../source';
import type { GodotCommand } from './commandLine';
import { type Launcher, writeLauncher } from './launcher';
import { ProfileStream } from './profileStream';
import { hasOwnMainLoop, loadsAddon, oldestGodot, tooOldVersion } from './project';
import { ScriptProfiler } from './scriptProfiler';

/** Has the addon tell the debugger when each frame ran. */
const profilerVariable = 'FRAME_STATS_GODOT_PROFILER';

/** What a Godot that has exited sent its debugger is in the socket already, and takes no longer than this to read. */
const lastProfilesMs = 1000;

export interface GodotOptions extends SearchOptions {
  sampling: boolean;
}

/** Starts Godot with the addon, whether or not the project has it, and adds Godot's script profile to its frames. */
export async function startGodot(
  command: GodotCommand,
  options: GodotOptions,
  listener: SourceListener,
): Promise<GameSource> {
  const source = new GodotSource(command, listener);
  try {
    await source.start(options);
  } catch (fault) {
    await source.stop();
    throw fault;
  }
  return source;
}

class GodotSource implements GameSource {
  ended!: Promise<string | undefined>;
  private game?: GameSource;
  private launcher?: Launcher;
  /** Absent where scripts are not profiled. */
  private profiler?: ScriptProfiler;
  private readonly profiles = new ProfileStream((notice) => this.listener.onMessage(notice));
  private readonly warnings = new Set<string>();
  private hasRun = false;

  constructor(
    private readonly command: GodotCommand,
    private readonly listener: SourceListener,
  ) {}

  async start(options: GodotOptions): Promise<void> {
    const { start, rest, projectText, hasOwnDebugger, hasOwnScript } = this.command;
    const isGodot3 = tooOldVersion(projectText ?? '') === '3';
    const added: string[] = [];
    if (
      projectText &&
      !isGodot3 &&
      !loadsAddon(projectText) &&
      !hasOwnScript &&
      !hasOwnMainLoop(projectText)
    ) {
      this.launcher = await writeLauncher();
      added.push('--script', this.launcher.scriptPath);
    }
    if (options.sampling && !isGodot3 && !hasOwnDebugger) {
      this.profiler = new ScriptProfiler({
        onFrame: (frame) => this.profiles.add(frame),
        onWarning: (message) => this.warn(message),
      });
      added.push(
        '--remote-debug',
        await this.profiler.listen(),
        '--skip-breakpoints',
        '--ignore-error-breaks',
      );
    }
    this.game = await startCommand(
      [...start, ...added, ...rest],
      { ...options, env: this.profiler && { [profilerVariable]: '1' } },
      {
        onMessage: (message, line) => this.onMessage(message, line),
        onSkip: (reason) => this.listener.onSkip(reason),
        log: (message, isProblem) => this.listener.log(message, isProblem),
      },
    );
    this.ended = this.game.ended.then(async (failure) => {
      await this.profiler?.drained(AbortSignal.timeout(lastProfilesMs));
      this.profiles.end();
      return failure;
    });
  }

  send(message: ViewerMessage): boolean {
    if (message.type !== 'sample' || !this.profiler) return this.game?.send(message) ?? false;
    this.profiler.setWanted(message.on);
    return true;
  }

  async stop(): Promise<void> {
    await this.game?.stop();
    this.profiler?.close();
    this.profiles.end();
    await this.launcher?.remove();
  }

  whyNoFrames(): string {
    const advice = this.launcher
      ? 'Check that the project runs, and that Godot printed no error about frame_stats.'
      : 'Check that the project has the Frame Stats addon, that it is enabled, and that this is no release export.';
    return `No frames came from Godot. ${advice} Frame Stats needs Godot ${oldestGodot} or later.`;
  }

  private onMessage(message: GameMessage, line?: string): void {
    const { listener, profiler } = this;
    if (Array.isArray(message)) listener.onMessage(message, line);
    else if (message.type === 'hello') {
      this.profiles.end();
      this.hasRun = true;
      listener.onMessage(profiler ? { ...message, sampling: true } : message);
      for (const warning of this.warnings) listener.onMessage({ type: 'warning', message: warning });
    } else if (message.type !== 'unavailable' || message.what !== 'samples')
      listener.onMessage(message, line);
    else if (this.command.hasOwnDebugger) {
      const reason =
        'Godot has room for one debugger. To see script functions, start it without one of your own.';
      listener.onMessage({ ...message, reason });
    } else if (!profiler) listener.onMessage({ ...message, reason: 'Sampling was turned off for this run.' });
    this.profiles.after(message);
  }

  /** A warning that comes before the game's hello is passed on after it. */
  private warn(message: string): void {
    if (this.warnings.has(message)) return;
    this.warnings.add(message);
    if (this.hasRun) this.listener.onMessage({ type: 'warning', message });
  }
}
