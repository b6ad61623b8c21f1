/** The tracks of a trace that hold stack samples and timed spans. */
import { type Site, waitingName } from '../../../protocol/messages';
import { CallRuns, type KeyedCall } from '../../frames/analysis/profile/callRuns';
import { FunctionIndex } from '../../frames/analysis/profile/functionIndex';
import { sampledThreadsIn, timesOf } from '../../frames/analysis/profile/rangeProfile';
import { spanName } from '../../frames/analysis/spanNames';
import { functionName, shortPlaceOf, stuckAt } from '../../frames/functions';
import type { Samples } from '../../frames/history/samples/samples';
import type { Range } from '../../frames/range';
import type { Session } from '../../frames/session/session';

export interface TraceSlice extends Range {
  name: string;
  category: string;
  where?: string;
}

export interface TraceTrack {
  name: string;
  /** They nest, and none crosses the end of another. */
  slices: Iterable<TraceSlice>;
}

/** How much is read between two chances for other work. */
const pieceMs = 1000;

/** A flame chart for each sampled thread, after the timed spans of the game's own. A track may have no slices. */
export function evidenceTracks(
  session: Session,
  range: Range,
  warn: (message: string) => void,
): TraceTrack[] {
  const times = timesOf(session, range);
  const { own, threads } = session.profiles;
  const stores = sampledThreadsIn(session, times).map((name) => [name, threads.get(name) ?? own] as const);
  if (own.summaries.some(({ fromMs, toMs }) => fromMs < times.toMs && toMs > times.fromMs))
    warn('Older stack samples were kept only as sums, so the trace has only those of hitches.');
  const index = FunctionIndex.of(session.profiles);
  return [
    { name: 'game (timed)', slices: spanSlices(session, times) },
    ...[['game', own] as const, ...stores].map(([name, store]) => ({
      name: `${name} (samples)`,
      slices: sampleSlices(store, index, times),
    })),
  ];
}

function* sampleSlices(store: Samples, index: FunctionIndex, times: Range): Generator<TraceSlice> {
  type Label = Omit<TraceSlice, keyof Range>;
  const ended: TraceSlice[] = [];
  const runs = new CallRuns<Label>(({ label, fromMs, toMs }) => ended.push({ ...label, fromMs, toMs }));
  const known = new WeakMap<readonly Site[], KeyedCall<Label>[]>();
  const keyedCalls = (calls: readonly Site[]) => {
    const { functions, sites, line, isWaiting } = index.pathOf(calls);
    const keyed = sites.map((site, at): KeyedCall<Label> => {
      return {
        key: functions[at],
        label: { name: functionName(site), category: 'sample', where: shortPlaceOf(site) },
      };
    });
    if (isWaiting)
      keyed.push({ key: line, label: { name: waitingName, category: 'wait', where: shortPlaceOf(line) } });
    known.set(calls, keyed);
    return keyed;
  };
  for (const piece of store.has(times) ? piecesOf(times) : []) {
    store.each(piece, (calls, fromMs, toMs) => runs.add(known.get(calls) ?? keyedCalls(calls), fromMs, toMs));
    yield* ended.splice(0);
  }
  runs.end();
  yield* ended;
}

function* spanSlices({ spans }: Session, times: Range): Generator<TraceSlice> {
  /** The ends of the spans that the next one may lie inside. */
  const endsMs: number[] = [];
  for (const piece of piecesOf(times)) {
    for (const { subject, fromMs, toMs } of spans.in(piece)) {
      if (fromMs < piece.fromMs || fromMs >= piece.toMs) continue;
      while (endsMs.length > 0 && endsMs[endsMs.length - 1] <= fromMs) endsMs.pop();
      endsMs.push(Math.min(toMs, endsMs.at(-1) ?? Infinity));
      const where = shortPlaceOf(stuckAt(subject.calls ?? []));
      yield {
        name: spanName(subject),
        category: subject.kind,
        where,
        fromMs,
        toMs: endsMs[endsMs.length - 1],
      };
    }
  }
}

function* piecesOf(times: Range): Generator<Range> {
  for (let { fromMs } = times; fromMs < times.toMs; fromMs += pieceMs)
    yield { fromMs, toMs: Math.min(fromMs + pieceMs, times.toMs) };
}
