import { OwnSession } from './ownSession';
import type { Profiler } from './profiler';
import { type InspectorModule, isProfiledByNode } from './runtime';

/** An anchor that is shared cannot be renewed, and grows by about 2 MB a minute. */
export const maxSharedSamplingMs = 60 * 60_000;

const renewEveryMs = 1000;
const titlePrefix = 'frame-stats ';

interface Anchor {
  title: string;
  openedMs: number;
  /** Another session may have a copy. If the anchor were ended, VS Code would save it as a file, and Node print it. */
  isShared: boolean;
}

/**
 * For a Node without `v8.startCpuProfile`. A console profile, the anchor, stays open only to keep V8's profiler
 * running while windows are stopped and started. The session is on the game's own thread, since Node prints a
 * line at exit for one that is connected from another.
 */
export class InspectorProfiler implements Profiler {
  private readonly own = new OwnSession();
  private isEnabled = false;
  private anchor?: Anchor;
  /** Console profiles of the game's own that are open. */
  private othersOpen = 0;
  private wasAnchorTaken = false;

  constructor(private readonly inspector: InspectorModule) {}

  start(): void {
    if (!this.isEnabled) this.enable();
    this.anchor ??= this.openAnchor();
    this.own.post('Profiler.start');
  }

  handOver(stop: boolean): string {
    if (this.wasAnchorTaken) this.replaceTakenAnchor();
    const { profile } = this.own.post('Profiler.stop') as { profile: unknown };
    if (!stop) this.own.post('Profiler.start');
    else if (!this.anchor?.isShared) this.close();
    return JSON.stringify(profile);
  }

  maintain(): void {
    const { anchor } = this;
    const ageMs = anchor ? performance.now() - anchor.openedMs : 0;
    if (ageMs > maxSharedSamplingMs) {
      throw new Error(
        'Beside a debugger or another profiler, this version of Node can be sampled only for an hour. Restart the game.',
      );
    }
    // A `profileEnd()` with no title ends the newest profile, which must stay the game's.
    if (ageMs < renewEveryMs || this.othersOpen > 0 || anchor?.isShared || this.inspector.url()) return;
    this.anchor = this.openAnchor();
    this.inspector.console.profileEnd(anchor?.title);
  }

  close(): void {
    const { anchor } = this;
    this.anchor = undefined;
    if (!anchor?.isShared) return anchor && this.inspector.console.profileEnd(anchor.title);
    // Only disconnecting ends our copy of a shared anchor and leaves the other sessions' alone.
    this.own.disconnect();
    this.isEnabled = false;
    this.othersOpen = 0;
  }

  private enable(): void {
    const { session } = this.own;
    session.on('Profiler.consoleProfileStarted', ({ params }) => {
      if (!params.title?.startsWith(titlePrefix)) this.othersOpen++;
    });
    session.on('Profiler.consoleProfileFinished', ({ params }) => {
      if (!params.title?.startsWith(titlePrefix)) this.othersOpen--;
      else if (params.title === this.anchor?.title) this.wasAnchorTaken = true;
    });
    this.own.post('Profiler.enable');
    this.isEnabled = true;
  }

  private openAnchor(): Anchor {
    const openedMs = performance.now();
    const title = titlePrefix + openedMs;
    this.inspector.console.profile(title);
    return { title, openedMs, isShared: !!this.inspector.url() || isProfiledByNode() };
  }

  /** The game meant to end a profile that it began before we did, and ended ours. */
  private replaceTakenAnchor(): void {
    this.wasAnchorTaken = false;
    this.inspector.console.profileEnd();
    this.anchor = this.openAnchor();
  }
}
