import type { Site } from '../../../../protocol/messages';
import type { ScriptTiming } from '../../../../protocol/page';
import type { Sample } from '../../../../protocol/profile';
import { withoutMiddleCalls } from '../../../../protocol/stacks';
import { toNs } from '../../core/trackTimer';
import type { Callbacks } from './callbacks';
import { type Interval, middleOf } from './coverage';
import type { EvidenceHost } from './host';
import { isCallbackSpan, type PageSpan, type SpanQueue } from './spanQueue';

export const maxLongScripts = 256;

/** Less than this explains no frame. */
const minForcedLayoutMs = 1;

/** A script is reported once its frame has been shown, which can be this long after it ran. */
const lateReportMs = 5000;

interface LongScript extends PageSpan {
  layoutMs: number;
}

/**
 * What Chromium reports of the scripts in animation frames over 50 ms. That adds two things to our own clocks: the
 * layout that a script forced, and scripts that no hook timed, such as the reaction to a download.
 */
export class LongScripts {
  private waiting: LongScript[] = [];
  private forcingLayout: LongScript[] = [];
  private recentSpans: PageSpan[] = [];
  private recentSamples: Sample[] = [];

  constructor(
    private readonly host: EvidenceHost,
    private readonly callbacks: Callbacks,
    private readonly spans: SpanQueue,
  ) {}

  /** The timings are the page's word. This throws on those of the wrong shape. */
  add(timings: ScriptTiming[], skewMs: number): void {
    const scripts = timings.slice(-maxLongScripts).map((timing): LongScript => {
      const fromMs = Number(timing.startTime) + skewMs;
      return {
        kind: timing.invoker?.includes('FrameRequestCallback') ? 'animation' : 'event',
        fromMs,
        toMs: fromMs + Number(timing.duration),
        callback: this.callbacks.ofScript(timing),
        layoutMs: Number(timing.forcedStyleAndLayoutDuration),
      };
    });
    this.waiting = [...this.waiting, ...scripts.filter(({ fromMs, toMs }) => toMs > fromMs)].slice(
      -maxLongScripts,
    );
  }

  startOfRunAt(atMs: number): number | undefined {
    return this.waiting.find(({ fromMs, toMs }) => fromMs < atMs && atMs < toMs)?.fromMs;
  }

  /** Takes the scripts that began before `untilMs`, and gives those that `timed` lacks. They go out as spans too. */
  takeUntimed(timed: PageSpan[], untilMs: number): PageSpan[] {
    const scripts = this.waiting.filter(({ fromMs }) => fromMs < untilMs);
    this.waiting = this.waiting.filter(({ fromMs }) => fromMs >= untilMs);
    const keptFromMs = (timed.at(0)?.fromMs ?? untilMs) - lateReportMs;
    this.recentSpans = [...this.recentSpans.filter(({ toMs }) => toMs > keptFromMs), ...timed];
    const spanOf = (script: Interval) =>
      this.recentSpans.find(({ fromMs, toMs }) => fromMs <= middleOf(script) && middleOf(script) <= toMs);
    // Layout that our own hooks force is the frame's rendering.
    this.forcingLayout = scripts.filter((script) => {
      const span = spanOf(script);
      return script.layoutMs >= minForcedLayoutMs && (span ? isCallbackSpan(span) : isOfGame(script));
    });
    const untimed = scripts.filter((script) => isOfGame(script) && !spanOf(script));
    this.spans.hold(untimed);
    return untimed;
  }

  /** For the scripts that were taken last. `laid` is the profile since the last call, in ms. */
  sendForcedLayouts(laid: readonly Sample[]): void {
    const keptFromMs = (laid.at(0)?.when ?? -Infinity) - lateReportMs;
    this.recentSamples = [...this.recentSamples.filter(({ when }) => when > keptFromMs), ...laid];
    for (const script of this.forcingLayout.splice(0)) {
      const calls = busiestStack(this.recentSamples, script) ?? script.callback?.calls ?? [];
      this.host.send({
        type: 'stall',
        kind: 'layout',
        when: toNs(script.fromMs),
        duration: toNs(script.layoutMs),
        calls: withoutMiddleCalls(calls),
      });
    }
  }
}

function isOfGame({ callback }: LongScript): boolean {
  return !!callback && !callback.isHook;
}

function busiestStack(samples: readonly Sample[], { fromMs, toMs }: Interval): readonly Site[] | undefined {
  const times = new Map<readonly Site[], number>();
  for (const { when, duration, calls } of samples) {
    const withinMs = Math.min(when + duration, toMs) - Math.max(when, fromMs);
    if (withinMs > 0 && calls.length) times.set(calls, (times.get(calls) ?? 0) + withinMs);
  }
  return [...times].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}
