import { slowFactor } from '../../../protocol/limits';
import { defaultTargetFps, type Frame, type Notice, type Site } from '../../../protocol/messages';
import type { PageEvidence } from '../../../protocol/page';
import { parseNotice } from '../../../protocol/parse';
import type { Sample } from '../../../protocol/profile';
import { toNs } from '../core/trackTimer';
import { Pace } from '../server/pace';
import type { EvidenceHost } from './evidenceHost';
import { Graphics } from './graphics';
import { HookFilter } from './hookFilter';
import { PageProfile } from './pageProfile';

/** A wait that is a smaller part of its frame explains nothing. */
const minWaitShare = 0.05;

const whyNoSamples =
  'Only Chromium samples a page, and only one that is served with the header "Document-Policy: js-profiling".';

/** Turns all that a page tells besides its frames into notices about those frames. */
export class EvidenceReader {
  pace = new Pace();
  private targetFps = defaultTargetFps;
  private readonly hooks = new HookFilter();
  private graphics: Graphics;
  /** Present while a viewer asks for samples. */
  private profile?: PageProfile;
  private skewMs = 0;
  private readonly unsent: Notice[] = [];

  private readonly host: EvidenceHost = {
    send: (notice) => void this.unsent.push(notice),
    review: (calls) =>
      calls
        .filter((call) => !this.hooks.isHook(call))
        .map((call) => ({ ...call, url: this.localUrl(call.url) })),
    matters: (waitMs, frameMs) =>
      frameMs > Math.min((slowFactor * 1000) / this.targetFps, this.pace.hitchMs) &&
      waitMs >= minWaitShare * frameMs,
  };

  constructor(private readonly localUrl: (url: string) => string) {
    this.graphics = new Graphics(this.host);
  }

  /** For a new run, which a viewer knows nothing of yet. */
  restart(targetFps = defaultTargetFps): void {
    this.targetFps = targetFps;
    this.pace = new Pace(targetFps);
    this.graphics = new Graphics(this.host);
    this.profile &&= new PageProfile(this.pace, this.host);
  }

  setSampling(on: boolean): void {
    if (!on) this.profile?.flush();
    this.profile = on ? (this.profile ?? new PageProfile(this.pace, this.host)) : undefined;
  }

  /** The evidence is the page's word, and may have any shape. */
  add(evidence: PageEvidence): void {
    try {
      const { profile } = this;
      const skewMs = (this.skewMs = evidence.skewNs / 1e6 || 0);
      if (evidence.type === 'hooks') this.hooks.learn(evidence.from, evidence.to);
      else if (evidence.type === 'graphics') this.graphics.add(evidence, skewMs);
      else if (evidence.type === 'trace') profile?.addTrace(evidence.trace, skewMs);
      else if (evidence.type === 'scripts') profile?.addScripts(evidence.scripts, skewMs);
      else if (evidence.type === 'profiler' && profile) {
        profile.isSampled = evidence.on === true;
        if (!profile.isSampled)
          this.host.send({ type: 'unavailable', what: 'samples', reason: whyNoSamples });
      }
    } catch {
      // The frames are still of use without it.
    }
  }

  /** Takes samples whose times are in ms on the page's clock. */
  addSamples(samples: readonly Sample[]): void {
    this.profile?.addSamples(samples.map((sample) => ({ ...sample, when: sample.when + this.skewMs })));
  }

  toStreamNs(pageMs: number): number {
    return toNs(pageMs + this.skewMs);
  }

  review(calls: readonly Site[]): Site[] {
    return this.host.review([...calls]);
  }

  /** May add to the frame's detail. */
  addFrame(frame: Frame): void {
    this.graphics.addFrame(frame);
    this.profile?.addFrame(frame);
    this.pace.add(frame[1] / 1e6);
  }

  takeTraceRequest(nowMs: number): boolean {
    return !!this.profile?.takeTraceRequest(nowMs);
  }

  /** What can be said of the frames so far. What was made from a page's data is checked like the rest of it. */
  takeNotices(): Notice[] {
    this.graphics.sendGpuTimes();
    this.profile?.explain();
    return this.unsent.splice(0).flatMap((notice) => parseNotice(JSON.stringify(notice)) ?? []);
  }
}
