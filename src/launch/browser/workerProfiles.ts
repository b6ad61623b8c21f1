import { maxNameLength } from '../../../protocol/limits';
import type { Notice, Site } from '../../../protocol/messages';
import { packProfile, type Sample } from '../../../protocol/profile';
import type { PageReader } from '../../../sdk/src/relay/pageReader';
import type { BrowserTarget } from './target';

/** Turns the samples of a page's workers into profiles, each under a name that no other living worker has. */
export class WorkerProfiles {
  private readonly names = new Map<BrowserTarget, string>();

  constructor(
    private readonly reader: PageReader,
    private readonly send: (notice: Notice, endNs: number) => void,
  ) {}

  /** `workers` are all that are alive. `offsetMs` leads from V8's clock, which they share, to the page's. */
  async read(workers: BrowserTarget[], offsetMs: number): Promise<void> {
    for (const known of this.names.keys()) if (!workers.includes(known)) this.names.delete(known);
    await Promise.all(workers.map((worker) => this.readOne(worker, this.nameOf(worker), offsetMs)));
  }

  private async readOne({ cpu }: BrowserTarget, thread: string, offsetMs: number): Promise<void> {
    const window = await cpu.next();
    const samples = this.onStreamClock(window ? cpu.samplesOf(window, offsetMs) : []);
    const last = samples.at(-1);
    if (last) this.send({ ...packProfile(samples), thread, interval: 1e6 * cpu.intervalMs }, last.when);
  }

  private onStreamClock(samples: readonly Sample[]): Sample[] {
    const { reader } = this;
    const reviewed = new Map<readonly Site[], Site[]>();
    const converted: Sample[] = [];
    for (const sample of samples) {
      const calls = reviewed.get(sample.calls) ?? reader.review(sample.calls);
      reviewed.set(sample.calls, calls);
      const when = reader.toStreamNs(sample.when);
      const endNs = reader.toStreamNs(sample.when + sample.duration);
      const last = converted.at(-1);
      // An idle worker then adds one sample a second to a recording.
      if (calls.length === 0 && last?.calls.length === 0) last.duration = endNs - last.when;
      else converted.push({ when, duration: endNs - when, calls });
    }
    return converted;
  }

  private nameOf(target: BrowserTarget): string {
    const { title = '', url = '' } = target.worker ?? {};
    const file = /^(blob|data):/.test(url) ? 'worker' : url.replace(/[?#].*/, '').replace(/.*\//, '');
    // The title is the name that the game gave the worker, or else its URL.
    const base = ((title && !url.includes(title) ? title : file) || 'worker').slice(0, maxNameLength - 8);
    const taken = new Set(this.names.values());
    let name = this.names.get(target);
    for (let count = 1; !name; count++) {
      const candidate = count === 1 ? base : `${base} ${count}`;
      if (!taken.has(candidate)) name = candidate;
    }
    this.names.set(target, name);
    return name;
  }
}
