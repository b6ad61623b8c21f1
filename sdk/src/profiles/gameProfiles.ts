import type { Notice, Profile, Site } from '../../../protocol/messages';
import { allocatorsOf, type HeapNode, type HeapProfile, packAllocations } from '../../../v8/allocations';
import type { CpuProfile } from '../../../v8/cpuProfile';
import { v8IntervalMs } from '../../../v8/cpuSamples';
import type { GameClocks } from '../clocks/gameClocks';
import { toNs } from '../core/trackTimer';
import type { HandOver, ProfileWindow } from '../sampling/handOver';
import { FrameLog } from './frameLog';
import type { LoaderMaps } from './loaderMaps';
import type { OwnWork } from './ownWork';
import { parseCpuProfile } from './profileJson';
import { ThreadProfile, type ThreadProfileHost } from './threadProfile';

/** Past this, a window is read without the loader's maps that it waits for. */
export const maxWaitingWindows = 8;

/** The SDK's own file, as it is installed or linked. Once it is bundled, only a source map tells it apart. */
const sdkFile = /[\\/](?:frame-stats|sdk)[\\/]dist[\\/]node\.c?js$/;

/** Takes the windows that the game's thread hands over, and sends what they say. It runs on the server's thread. */
export class GameProfiles implements ThreadProfileHost {
  readonly frames = new FrameLog();
  /** From V8's clock to the game's. Not known before the first window. */
  offsetMs = -Infinity;
  /** From the game's clock to the stream's. */
  skewMs = 0;
  /** The windows that have been read reach this far, on the game's clock. */
  readToMs = -Infinity;
  private readonly thread: ThreadProfile;
  private readonly waiting: { urls: string[]; read(): void }[] = [];

  readonly review = (site: Site) =>
    sdkFile.test(site.url) ? { ...site, library: true } : this.maps.original(site);
  readonly heldMs = (fromMs: number, toMs: number) => this.clocks.vitals.during(fromMs, toMs).heldMs;

  constructor(
    private readonly maps: LoaderMaps,
    private readonly clocks: GameClocks,
    private readonly ownWork: OwnWork,
    private readonly send: (notice: Notice) => void,
  ) {
    this.thread = new ThreadProfile(this, v8IntervalMs);
  }

  add(handOver: HandOver): void {
    if (handOver.type === 'map') return this.maps.add(handOver.url, handOver.payload);
    try {
      const { window } = handOver;
      if (handOver.type === 'allocations') {
        const profile = JSON.parse(window.json) as HeapProfile;
        this.waiting.push({ urls: urlsOf(profile.head), read: () => this.readAllocations(profile, window) });
      } else {
        const profile = parseCpuProfile(window.json);
        const urls = profile.nodes.map(({ callFrame }) => callFrame.url);
        this.waiting.push({ urls, read: () => this.readSamples(profile, handOver) });
      }
    } catch {
      this.send({
        type: 'warning',
        message: 'Some stack samples are missing, because V8 wrote them unreadably.',
      });
    }
  }

  /** Call it once the frames of the windows so far have been sent. At the end, nothing is waited for. */
  read(isEnd: boolean): void {
    while (this.waiting.length) {
      if (!this.maps.request(this.waiting[0].urls) && !isEnd && this.waiting.length <= maxWaitingWindows)
        return;
      this.waiting.shift()?.read();
    }
  }

  /** Where the game has spent most of a frame that has not ended, if samples of it have come. */
  placeOfFrame(startMs: number): readonly Site[] | undefined {
    return this.thread.busiestSince(startMs + this.skewMs);
  }

  private readSamples(
    profile: CpuProfile,
    { window, endedMs, isLast }: HandOver & { type: 'samples' },
  ): void {
    const { fromMs, toMs, skewMs } = window;
    // Each window puts the offset between two bounds, and the lower is the close one.
    const endMs = profile.endTime / 1000;
    this.offsetMs = Math.min(Math.max(this.offsetMs, toMs - endMs), endedMs - endMs);
    this.skewMs = skewMs;
    this.readToMs = toMs;
    const stretches = this.clocks.thread.within(fromMs, toMs);
    const samples = this.thread.read(profile, { offsetMs: this.offsetMs, fromMs, toMs }, stretches, skewMs);
    this.thread.add(samples.filter(({ when, duration }) => !this.ownWork.fills(when, duration)));
    const message = this.thread.take(isLast);
    if (message) this.send(this.withLoad(message));
  }

  private readAllocations(profile: HeapProfile, { fromMs, toMs, skewMs }: ProfileWindow): void {
    this.send(
      packAllocations(allocatorsOf(profile, this.review), toNs(fromMs + skewMs), toNs(toMs - fromMs)),
    );
  }

  private withLoad(profile: Profile): Profile {
    const load = this.clocks.vitals.load(profile.when / 1e6 - this.skewMs, this.readToMs);
    return load ? { ...profile, load: Number(load.toFixed(2)) } : profile;
  }
}

function urlsOf({ callFrame, children }: HeapNode): string[] {
  return [callFrame.url, ...children.flatMap(urlsOf)];
}
