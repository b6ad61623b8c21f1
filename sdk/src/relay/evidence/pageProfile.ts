import type { Frame, Site } from '../../../../protocol/messages';
import { packExactly, packProfile, type Sample } from '../../../../protocol/profile';
import { toNs } from '../../core/trackTimer';
import type { FrameCoverage, Interval } from './coverage';
import type { EvidenceHost } from './host';
import type { LongScripts } from './longScripts';
import { isCallbackSpan, maxWaitingSpans, type PageSpan } from './spanQueue';
import { type CodeRun, SampleLayout, withWaits } from './sampleLayout';

/** Samples that wait for their frames. */
export const maxUnlaidSamples = 30_000;

/** A `profile` covers at least this, unless the page has stopped drawing. */
const minProfileMs = 500;

/** The browser reports a long animation frame a little after it. */
const longScriptLagMs = 200;

/** Spans that are this far behind the frames are taken not to be coming. */
const spanPatienceMs = 3000;

/** Makes the profile of a page from its timed callbacks, and from samples where there is a sampler. */
export class PageProfile {
  /** Whether a sampler runs. Absent until the page has said. */
  isSampled?: boolean;
  /** Whether the page has the hooks. Without them, the work that it marks in each frame stands for its callbacks. */
  private isTimed = false;
  private readonly layout = new SampleLayout();
  private spans: PageSpan[] = [];
  private work: CodeRun[] = [];
  private samples: Sample[] = [];
  private intervalMs = 0;
  private sampledToMs = -Infinity;
  private timedToMs = -Infinity;
  /** Absent until there is something to begin from. */
  private laidToMs?: number;

  constructor(
    private readonly host: EvidenceHost,
    private readonly frames: FrameCoverage,
    private readonly longScripts: LongScripts,
  ) {}

  /** Whether there are frames that the sampler has yet to tell of. */
  get needsSamples(): boolean {
    return !!this.isSampled && this.frames.toMs > this.sampledToMs;
  }

  addFrame([when, , detail]: Frame): void {
    if (this.isSampled === false) this.laidToMs ??= when / 1e6;
    if (this.isTimed || !detail?.work) return;
    if (this.work.push({ fromMs: when / 1e6, toMs: (when + detail.work) / 1e6 }) > maxWaitingSpans)
      this.work.shift();
  }

  addSpans(spans: PageSpan[]): void {
    this.isTimed = true;
    this.work = [];
    this.spans = [...this.spans, ...spans].slice(-maxWaitingSpans);
    this.timedToMs = Math.max(this.timedToMs, ...spans.map(({ toMs }) => toMs));
    // A wait inside a callback is reported before the callback is.
    this.spans.sort((a, b) => a.fromMs - b.fromMs);
  }

  /** Their times are in ms, before `skewMs` is added. Those that repeat earlier ones are left out. */
  addSamples(samples: readonly Sample[], skewMs: number): void {
    this.isSampled = true;
    const reviewed = new Map<readonly Site[], Site[]>();
    for (const { when, duration, calls } of samples) {
      const atMs = when + skewMs + duration / 2;
      if (!(atMs > this.sampledToMs)) continue;
      if (!reviewed.has(calls)) reviewed.set(calls, this.host.review(calls));
      this.samples.push({ when: when + skewMs, duration, calls: reviewed.get(calls)! });
      this.laidToMs ??= atMs;
      this.sampledToMs = atMs;
    }
    this.samples = this.samples.slice(-maxUnlaidSamples);
    const durations = samples.map(({ duration }) => duration).sort((a, b) => a - b);
    this.intervalMs = durations.at(durations.length >> 1) ?? this.intervalMs;
  }

  /** Sends the profile as far as frames, spans and samples have all come. `isLast` says that no frame is expected. */
  send(isLast: boolean): void {
    const fromMs = this.laidToMs;
    const toMs = this.completeToMs(isLast);
    if (fromMs === undefined || !(toMs - fromMs > (isLast ? 0 : minProfileMs))) return;
    this.laidToMs = toMs;
    const spans = takeBefore(this.spans, ({ fromMs }) => fromMs < toMs);
    const work = takeBefore(this.work, ({ fromMs }) => fromMs < toMs);
    const samples = takeBefore(this.samples, ({ when, duration }) => when + duration / 2 < toMs);
    const runs = [...spans.filter(isCallbackSpan), ...this.longScripts.takeUntimed(spans, toMs)];
    const allRuns = [...runs, ...work.filter((marked) => !runs.some((run) => overlap(run, marked)))];
    allRuns.sort((a, b) => a.fromMs - b.fromMs);

    const laid = this.layout.layOut({ fromMs, toMs }, allRuns, samples, this.intervalMs);
    this.longScripts.sendForcedLayouts(laid);
    const waits = spans.filter(({ kind }) => kind === 'gpu');
    const inFrames = withWaits(laid, waits).flatMap(({ when, duration, calls }) =>
      this.frames
        .partsOf({ fromMs: when, toMs: when + duration })
        .map((part) => ({ when: toNs(part.fromMs), duration: toNs(part.toMs) - toNs(part.fromMs), calls })),
    );
    if (!inFrames.length) return;
    const packed = this.isSampled ? packProfile(inFrames) : packExactly(inFrames);
    this.host.send({ ...packed, interval: toNs(this.intervalMs) });
  }

  private completeToMs(isLast: boolean): number {
    const framesToMs = this.frames.toMs;
    const toMs = Math.min(
      framesToMs - (isLast ? 0 : longScriptLagMs),
      this.isSampled ? this.sampledToMs : Infinity,
      this.isTimed && !isLast ? Math.max(this.timedToMs, framesToMs - spanPatienceMs) : Infinity,
    );
    // A run is laid out whole.
    const cut = [...this.spans, ...this.work].find((run) => run.fromMs < toMs && toMs < run.toMs);
    return Math.min(cut?.fromMs ?? toMs, this.longScripts.startOfRunAt(toMs) ?? toMs);
  }
}

function overlap(a: Interval, b: Interval): boolean {
  return a.fromMs < b.toMs && b.fromMs < a.toMs;
}

/** Takes the leading items that pass the test out of a list. */
function takeBefore<Item>(items: Item[], isBefore: (item: Item) => boolean): Item[] {
  const end = items.findIndex((item) => !isBefore(item));
  return items.splice(0, end < 0 ? items.length : end);
}
