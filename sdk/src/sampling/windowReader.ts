import { runtimeName } from '../../../protocol/messages';
import type { Vitals } from '../server/vitals';
import { CallTree } from './callTree';
import type { CpuProfile, ProfileWindow } from './cpuProfile';
import type { TimedSample } from './explainer';
import { LineDealer } from './lines';
import type { LoaderMaps } from './loaderMaps';

/** V8 samples about this often, and a longer silence than the second is a hole in the samples. */
const intervalMs = 1;
const holeMs = 5;

interface Tick {
  atMs: number;
  id: number;
  line?: number;
}

/** Turns the windows of V8's profile into samples on the stream's clock. */
export class WindowReader {
  private readonly lines = new LineDealer();
  /** From V8's clock to the game's. */
  private offsetMs = -Infinity;

  constructor(
    private readonly maps: LoaderMaps,
    private readonly vitals: Vitals,
    private readonly isLate: (streamMs: number) => boolean,
  ) {}

  read(window: ProfileWindow, profile: CpuProfile): TimedSample[] {
    const tree = new CallTree(profile, this.maps);
    const ticks = this.ticksOf(window, profile);
    this.dealLines(ticks, tree, window.skewMs);
    const nameAt = (i: number) => ticks[i] && tree.node(ticks[i].id).callFrame.functionName;
    const samples: TimedSample[] = [];
    const addHole = (when: number, untilMs: number) =>
      samples.push({ when, duration: untilMs - when, calls: [], kind: 'unseen' });

    const firstMs = ticks.at(0)?.atMs ?? window.toMs;
    if (firstMs - window.fromMs > holeMs) addHole(window.fromMs, firstMs);
    ticks.forEach(({ atMs, id, line }, i) => {
      const nextMs = ticks.at(i + 1)?.atMs ?? window.toMs;
      const duration = nextMs - atMs > holeMs ? intervalMs : nextMs - atMs;
      const isIdle = nameAt(i) === '(idle)';
      // V8 also says "idle" of the odd sample whose stack it lost, but not of several in a row.
      const isLost = isIdle ? ![nameAt(i - 1), nameAt(i + 1)].includes('(idle)') : nameAt(i) === runtimeName;
      const calls = isIdle ? waiting : tree.calls(id, line);
      samples.push({ when: atMs, duration, calls, kind: isLost ? 'lost' : undefined });
      if (nextMs - atMs > holeMs) addHole(atMs + duration, nextMs);
    });

    return samples
      .map((sample, i) => (sample.kind === 'unseen' ? this.judgeHole(i, samples) : sample))
      .map((sample) => ({ ...sample, when: sample.when + window.skewMs }));
  }

  private judgeHole(index: number, samples: readonly TimedSample[]): TimedSample {
    const hole = samples[index];
    if (!this.wasHeld(hole, samples)) return hole;
    // No signal reaches a thread that waits for the disk, so the sample comes when the call returns.
    const calls = samples.at(index + 1)?.calls ?? [];
    const isInFileCall = calls.slice(0, 2).some(({ url }) => /^node:(internal\/)?fs\b/.test(url));
    const wasStopped = this.vitals.during(hole.when, hole.when + hole.duration).heldMs > 0;
    return isInFileCall && !wasStopped ? { ...hole, calls, kind: undefined } : { ...hole, kind: 'held' };
  }

  /** Those taken while the game ran, in order, on its clock. */
  private ticksOf({ fromMs, toMs, endedMs }: ProfileWindow, profile: CpuProfile): Tick[] {
    // Each window puts the offset between two bounds, and the lower is the close one.
    const endMs = profile.endTime / 1000;
    this.offsetMs = Math.min(Math.max(this.offsetMs, toMs - endMs), endedMs - endMs);
    let atMs = profile.startTime / 1000 + this.offsetMs;
    return profile.samples
      .map((id, i) => ({ id, atMs: (atMs += profile.timeDeltas[i] / 1000) }))
      .filter((tick) => tick.atMs >= fromMs && tick.atMs < toMs)
      .sort((a, b) => a.atMs - b.atMs);
  }

  private dealLines(ticks: Tick[], tree: CallTree, skewMs: number): void {
    const byNode = new Map<number, Tick[]>();
    for (const tick of ticks) if (!byNode.get(tick.id)?.push(tick)) byNode.set(tick.id, [tick]);
    for (const [id, own] of byNode) {
      const areLate = own.map(({ atMs }) => this.isLate(atMs + skewMs));
      this.lines.deal(tree.node(id), areLate).forEach((line, i) => (own[i].line = line));
    }
  }

  /**
   * A hole may only mean that V8's sampling thread was kept waiting while the game ran. The game was held too if
   * the process used little more processor time than the samples around the hole account for.
   */
  private wasHeld(hole: TimedSample, samples: readonly TimedSample[]): boolean {
    const around = this.vitals.around(hole.when, hole.when + hole.duration);
    if (!around) return false;
    const [first, last] = [samples[0], samples[samples.length - 1]];
    const unseenMs =
      Math.max(first.when - around.fromMs, 0) + Math.max(around.toMs - last.when - last.duration, 0);
    const busyMs = (from: readonly TimedSample[]) =>
      from.reduce((sum, { calls, duration }) => sum + (calls.length && duration), 0);
    const seen = samples.filter(({ when }) => when >= around.fromMs && when < around.toMs);
    // Beyond this window, the game is taken to have been as busy as it was within it.
    const sampledMs = samples.reduce(
      (sum, sample) => sum + (sample.calls.length || sample.calls === waiting ? sample.duration : 0),
      0,
    );
    const expectedMs = busyMs(seen) + (sampledMs && (unseenMs * busyMs(samples)) / sampledMs);
    return around.cpuMs - expectedMs < hole.duration / 2;
  }
}

const waiting: TimedSample['calls'] = [];
