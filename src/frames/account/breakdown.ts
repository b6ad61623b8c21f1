import { collectorName, runtimeName, type Site, type Stack, waitingName } from '../../../protocol/messages';
import { selfTimes } from '../analysis/zones';
import type { History } from '../history/history';
import type { FrameSpan, SpanSubject } from '../history/pageSpans';
import { unpackZones } from '../history/pageZones';
import { ownMsOf } from '../history/spanLayers';
import { accountOf, factsAt } from './account';
import { type Account, addAccount, emptyAccount, meanAccount } from './parts';

/** The time of each stack, whose calls are innermost first. */
export type StackTimes = Map<readonly Site[], number>;

export interface SpanTotal {
  subject: SpanSubject;
  ms: number;
  /** The shaders that were compiled, or the bytes that were uploaded. */
  amount: number;
}

/** Where some frames' time went, in as much detail as there is. Every figure is a mean for one frame. */
export interface Breakdown {
  indexes: readonly number[];
  frameMs: number;
  /** NaN if the game gives none. */
  workMs: number;
  account: Account;
  /** The samples of the game's thread, as they were taken. Those inside timed work other than callbacks are left out. */
  running: StackTimes;
  waiting: StackTimes;
  /** The least time for which a function must have been sampled, in all these frames together, to be named. */
  minSampledMs: number;
  /** By the keys of their subjects. */
  spans: Map<string, SpanTotal>;
  /** The time of each zone, less that of the zones inside it. */
  zones: Map<string, number>;
  /** Where the game has declared its zones. */
  zoneSites: ReadonlyMap<string, Site>;
}

/** One sample may be chance. This asks for two, and allows for their lengths to vary. */
const minSampleIntervals = 1.5;

/** `stacks` name a function from this many samples, unless one of them was timed. */
const minStackSamples = 3;

export function breakdownOf(history: History, indexes: readonly number[]): Breakdown {
  const breakdown: Breakdown = {
    ...{ indexes, frameMs: 0, workMs: 0, account: emptyAccount() },
    ...{ running: new Map(), waiting: new Map(), spans: new Map(), zones: new Map() },
    zoneSites: history.zoneSites,
    minSampledMs: minSampleIntervals * history.samples.intervalMs,
  };
  const facts = indexes.map((index) => factsAt(history, index));
  const sampledFrames = facts.filter(({ isSampled }) => isSampled).length;
  const share = 1 / indexes.length;
  indexes.forEach((index, at) => {
    const frame = facts[at];
    const spans = history.spans.of(index);
    const hitch = history.hitches.byIndex(index);
    breakdown.frameMs += share * frame.frameMs;
    breakdown.workMs += share * frame.workMs;
    addAccount(breakdown.account, accountOf(frame));
    for (const span of spans) addSpan(breakdown, { ...span, durationMs: ownMsOf(span, spans) }, share);
    for (const [name, ms] of selfTimes(unpackZones(hitch?.zones ?? history.timeline.zonesAt(index))))
      addTo(breakdown.zones, name, share * ms);
    addSamples(breakdown, history, index, spans, 1 / (sampledFrames || indexes.length));
    if (hitch && indexes.length === 1) addStacks(breakdown, hitch.stacks);
  });
  return { ...breakdown, account: meanAccount(breakdown.account, indexes.length) };
}

function addSpan({ spans }: Breakdown, { subject, durationMs, amount }: FrameSpan, share: number): void {
  const total = spans.get(subject.key) ?? { subject, ms: 0, amount: 0 };
  spans.set(subject.key, total);
  total.ms += share * durationMs;
  total.amount += share * amount;
}

function addSamples(
  { running, waiting }: Breakdown,
  { samples, timeline }: History,
  index: number,
  spans: readonly FrameSpan[],
  share: number,
): void {
  const startMs = timeline.startAt(index);
  // The time for which the system held the process has no exact place in its frame.
  const timed = spans.filter(({ subject }) => subject.kind !== 'callback' && subject.kind !== 'system');
  samples.each({ fromMs: startMs, toMs: startMs + timeline.durationAt(index) }, (calls, fromMs, toMs) => {
    const innermost = calls.at(0)?.name;
    if (innermost === undefined || innermost === collectorName) return;
    if (innermost === runtimeName && spans.some(({ subject }) => subject.kind === 'callback')) return;
    let ms = toMs - fromMs;
    for (const { offsetMs, durationMs } of timed)
      ms -= Math.max(
        Math.min(toMs - startMs, offsetMs + durationMs) - Math.max(fromMs - startMs, offsetMs),
        0,
      );
    if (ms > 0) addTo(innermost === waitingName ? waiting : running, calls, share * ms);
  });
}

/** A hitch's `stacks` stand in for a profile that is missing, that has no waits, or that missed most of their time. */
function addStacks(breakdown: Breakdown, stacks: readonly Stack[]): void {
  const samples = stacks.reduce((count, stack) => count + (stack.kind ? minStackSamples : stack.samples), 0);
  if (samples < minStackSamples) return;
  const times: StackTimes = new Map();
  for (const { calls, duration } of stacks)
    if (calls.length > 0 && calls[0].name !== collectorName) addTo(times, calls, duration);
  if (breakdown.waiting.size === 0) breakdown.waiting = times;
  if (sumOf(breakdown.running) >= sumOf(times) / 2) return;
  breakdown.running = times;
  breakdown.minSampledMs = 0;
}

export function addTo<Key>(times: Map<Key, number>, key: Key, ms: number): void {
  times.set(key, (times.get(key) ?? 0) + ms);
}

export function sumOf(times: Map<unknown, number>): number {
  let sum = 0;
  for (const ms of times.values()) sum += ms;
  return sum;
}

/** The entry with the most time, if any has some. */
export function greatestOf<Key>(times: Map<Key, number>): [Key, number] | undefined {
  let greatest: [Key, number] | undefined;
  for (const entry of times) if (entry[1] > (greatest?.[1] ?? 0)) greatest = entry;
  return greatest;
}
