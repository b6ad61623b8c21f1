import type { Frame, Notice, Site } from '../../../../protocol/messages';
import type { PageEvidence } from '../../../../protocol/page';
import { parseNotice } from '../../../../protocol/parse';
import type { Sample } from '../../../../protocol/profile';
import { toNs } from '../../core/trackTimer';
import { Callbacks } from './callbacks';
import { FrameCoverage } from './coverage';
import { Graphics } from './graphics';
import { HookFilter } from './hookFilter';
import type { EvidenceHost } from './host';
import { LongScripts } from './longScripts';
import { PageProfile } from './pageProfile';
import { SpanQueue } from './spanQueue';
import { samplesOf } from './trace';

/** The page builds each trace on its own thread. */
const traceEveryMs = 750;

const whyNoSamples =
  'Only Chromium samples a page, and only one that is served with the header "Document-Policy: js-profiling".';

/** Turns all that a page tells of one run, besides its frames, into notices about those frames. */
export class EvidenceReader implements EvidenceHost {
  private readonly hooks = new HookFilter();
  private readonly frames = new FrameCoverage();
  private readonly callbacks = new Callbacks(this);
  private readonly spans = new SpanQueue(this, this.callbacks, this.frames);
  private readonly longScripts = new LongScripts(this, this.callbacks, this.spans);
  private readonly graphics = new Graphics(this);
  /** Present while a viewer asks for samples. */
  private profile?: PageProfile;
  /** From the page's clock to the stream's. */
  private skewMs = 0;
  /** When a trace was last asked for, and whether it is yet to come. */
  private traceRequest = { atMs: -Infinity, isOpen: false };
  private readonly unsent: Notice[] = [];

  constructor(private readonly localUrl: (url: string) => string) {}

  send(notice: Notice): void {
    this.unsent.push(notice);
  }

  review(calls: readonly Site[]): Site[] {
    const reviewed = this.hooks.withoutHooks(calls);
    return reviewed.map((call) => ({ ...call, url: this.localUrl(call.url) }));
  }

  setSampling(on: boolean): void {
    if (on === !!this.profile) return;
    this.profile?.send(true);
    this.profile = on ? new PageProfile(this, this.frames, this.longScripts) : undefined;
    this.traceRequest.isOpen = false;
  }

  /** The evidence is the page's word, and may have any shape. */
  add(evidence: PageEvidence): void {
    try {
      const skewMs = (this.skewMs = evidence.skewNs / 1e6 || 0);
      if (evidence.type === 'hooks') this.hooks.learn(evidence.from, evidence.to);
      else if (evidence.type === 'graphics') this.graphics.add(evidence, skewMs);
      else if (evidence.type === 'spans') {
        const spans = this.spans.add(evidence, skewMs);
        this.profile?.addSpans(spans);
      } else if (this.profile) this.addToProfile(this.profile, evidence);
    } catch {
      // The frames are still of use without it.
    }
  }

  /** Takes samples whose times are in ms, on the page's clock. */
  addSamples(samples: readonly Sample[]): void {
    this.profile?.addSamples(samples, this.skewMs);
  }

  /** May add to the frame's detail. */
  addFrame(frame: Frame): void {
    this.frames.add(frame);
    this.graphics.addFrame(frame);
    this.profile?.addFrame(frame);
  }

  toStreamNs(pageMs: number): number {
    return toNs(pageMs + this.skewMs);
  }

  /** True once each time that the page should be asked for its profiler's trace. */
  takeTraceRequest(nowMs: number): boolean {
    const { atMs, isOpen } = this.traceRequest;
    if (!this.profile?.needsSamples || isOpen || nowMs - atMs < traceEveryMs) return false;
    this.traceRequest = { atMs: nowMs, isOpen: true };
    return true;
  }

  /**
   * What can be said of the frames so far. While the page draws, evidence is gathered into fewer messages. What was
   * made from a page's data is checked like the rest of it.
   */
  takeNotices(state: 'drawing' | 'paused' | 'gone'): Notice[] {
    this.graphics.sendGpuTimes();
    if (state === 'gone' || !this.callbacks.isSearching) {
      this.profile?.send(state !== 'drawing');
      this.spans.send(state !== 'drawing');
    }
    return this.unsent.splice(0).flatMap((notice) => parseNotice(JSON.stringify(notice)) ?? []);
  }

  private addToProfile(profile: PageProfile, evidence: PageEvidence): void {
    if (evidence.type === 'scripts') this.longScripts.add(evidence.scripts, this.skewMs);
    else if (evidence.type === 'trace') {
      this.traceRequest.isOpen = false;
      this.addSamples(samplesOf(evidence.trace));
    } else if (evidence.type === 'profiler') {
      profile.isSampled = evidence.on === true;
      if (!profile.isSampled) this.send({ type: 'unavailable', what: 'samples', reason: whyNoSamples });
    }
  }
}
