import {
  costOf,
  functionCosts,
  type KindFactors,
  costsByLine,
  perFrame,
  weigh,
} from '../frames/analysis/profile/costs';
import { type FlameGroup, flameOf } from '../frames/analysis/profile/flame';
import type { SampledFunction } from '../frames/analysis/profile/functionIndex';
import {
  profileOf,
  type RangeProfile,
  sampledThreadsIn,
  timesOf,
} from '../frames/analysis/profile/rangeProfile';
import { ownThreadName } from '../frames/format';
import type { Range } from '../frames/range';
import type { Session } from '../frames/session/session';
import type { Sliced } from '../frames/sliced';
import type { ProfileCosts, ProfileRequest, ProfileTableRow, ProfileView } from './profileMessages';

/** By self cost, and as many again by total cost. Search reaches the rest. */
export const maxListedFunctions = 100;

export function* profileView(session: Session, range: Range, asked: ProfileRequest): Sliced<ProfileView> {
  const times = timesOf(session, range);
  const threads = sampledThreadsIn(session, times);
  const request = answerable(asked, threads);
  const profile = yield* profileOf(session, range, request.source, request.foldsLibraries);
  const [good, slow, hitches] = profile.frames.map(Math.round);
  const factors = perFrame(profile, request.frames);
  return {
    request,
    threads,
    hasAllocations: session.profiles.allocations.has(times),
    counts: { good, slow: slow + hitches, hitches },
    costs: factors && (yield* costsOf(profile, factors, request, threads)),
  };
}

function answerable(
  { source = 'own', ...rest }: ProfileRequest,
  threads: string[],
): Required<ProfileRequest> {
  // An allocation has no time of its own, so it cannot be put in a slow frame or a good one.
  if (source === 'allocations') return { ...rest, source, frames: 'all' };
  const isSampled = typeof source === 'object' ? threads.includes(source.thread) : threads.length > 0;
  return { ...rest, source: isSampled ? source : 'own' };
}

function* costsOf(
  profile: RangeProfile,
  factors: KindFactors,
  { source, search, zoom }: Required<ProfileRequest>,
  threads: string[],
): Sliced<ProfileCosts> {
  // The waits of workers that have nothing to do would bury all else.
  const showsWaits = source !== 'all' && source !== 'allocations';
  const functions = yield* functionCosts(profile, factors);
  const groups = source === 'all' ? byThread(profile, threads) : byState(profile);
  const bars = yield* flameOf(groups, factors, zoom);
  const matches = matcherOf(search);
  const rows = [...functions, ...(showsWaits ? waitRows(profile, factors) : [])].filter(matches);
  const listed = (['self', 'total'] as const).flatMap((by) =>
    rows.toSorted((a, b) => b[by] - a[by]).slice(0, maxListedFunctions),
  );
  const busiestLines = new Map(functions.map(({ id, site }) => [id, site]));
  return {
    running: costOf(profile.running, factors),
    waiting: showsWaits ? costOf(profile.waiting, factors) + weigh(profile.idleMs, factors) : undefined,
    rows: [...new Set(listed)],
    bars: bars.map((bar) => ({
      ...bar,
      called: { ...bar.called, site: bar.waitsAt ?? busiestLines.get(bar.called.id) ?? bar.called.site },
      isMatch: matches(bar.called),
    })),
    hasCallers:
      !profile.running.some(({ counts }) => counts) || profile.running.some(({ sites }) => sites.length > 1),
    isRough: profile.isRough,
  };
}

/** Waiting stands apart, so that no function's bar holds time in which it did not run. */
function byState({ running, waiting }: RangeProfile): FlameGroup[] {
  return [{ stacks: running }, { heading: heading(0, 'Waiting'), stacks: waiting }];
}

function byThread({ running }: RangeProfile, threads: string[]): FlameGroup[] {
  return [undefined, ...threads].map((thread, at) => ({
    heading: heading(at, thread ?? ownThreadName),
    stacks: running.filter((stack) => stack.thread === thread),
  }));
}

function heading(at: number, label: string): SampledFunction {
  return { id: -1 - at, label, site: { name: label, url: '', line: 0, column: 0 }, library: true };
}

function waitRows({ waiting, index }: RangeProfile, factors: KindFactors): ProfileTableRow[] {
  return costsByLine(waiting, factors).map(({ site, cost }) => {
    const called = index.functionAt(site);
    return { ...called, label: `Waiting in ${called.label}`, site, self: cost, total: cost, isWaiting: true };
  });
}

/** Each word must be in the function's name, its file's name or the name of that file's folder. */
function matcherOf(search: string): (called: SampledFunction) => boolean {
  if (!search.trim()) return () => true;
  const words = search.toLowerCase().split(/\s+/);
  return ({ label, site }) => {
    const text = `${label} ${site.url.split(/[\\/]/).slice(-2).join('/')}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
}
