import type { Notice, Profile } from '../../../protocol/messages';
import type { Pace } from '../server/pace';
import type { Vitals } from '../server/vitals';
import { type CpuProfile, parseCpuProfile, type ProfileWindow } from './cpuProfile';
import { Explainer } from './explainer';
import type { LoaderMaps } from './loaderMaps';
import { WindowReader } from './windowReader';

/** Past this, a window is read without the loader's maps that it waits for. */
export const maxWaitingWindows = 8;

/** The server's thread's part in sampling: it takes the windows that the game hands over, and sends what they say. */
export class Intake {
  readonly explainer: Explainer;
  private readonly reader: WindowReader;
  private readonly waiting: { window: ProfileWindow; profile: CpuProfile; isLast: boolean }[] = [];
  private latest?: ProfileWindow;

  constructor(
    private readonly maps: LoaderMaps,
    pace: Pace,
    private readonly vitals: Vitals,
    private readonly send: (notice: Notice) => void,
  ) {
    this.explainer = new Explainer(pace, (notice) =>
      send(notice.type === 'profile' ? this.withLoad(notice) : notice),
    );
    this.reader = new WindowReader(maps, vitals, (atMs) => this.explainer.isLate(atMs));
  }

  add(window: ProfileWindow, isLast: boolean): void {
    try {
      this.waiting.push({ window, profile: parseCpuProfile(window.json), isLast });
    } catch {
      this.send({
        type: 'warning',
        message: 'Some stack samples are missing, because V8 wrote them unreadably.',
      });
    }
  }

  /** Call it once the frames of the windows so far have been sent. At the end, nothing is waited for. */
  read(isEnd = false): void {
    while (this.waiting.length) {
      const { window, profile, isLast } = this.waiting[0];
      if (!this.maps.request(profile) && !isEnd && this.waiting.length <= maxWaitingWindows) return;
      this.waiting.shift();
      this.latest = window;
      this.explainer.addSamples(this.reader.read(window, profile), window.toMs + window.skewMs);
      if (isLast) this.explainer.flush();
    }
  }

  private withLoad(profile: Profile): Profile {
    const { skewMs = 0, toMs = 0 } = this.latest ?? {};
    const used = this.vitals.around(profile.when / 1e6 - skewMs, toMs);
    const load = used && used.cpuMs / (used.toMs - used.fromMs);
    return load ? { ...profile, load: Number(load.toFixed(2)) } : profile;
  }
}
