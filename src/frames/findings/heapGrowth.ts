import { heapCounter } from '../account/heap';
import { runSpans } from '../analysis/runs';
import { formatNumber } from '../format';
import { climbs, endsOf } from './climb';
import type { Statement } from './finding';
import type { Inquiry } from './problems';
import { counterOver, runSoFar, stretchCount, stretchesOf } from './stretches';

/** Over less time than this, a heap may only be filling up towards its first full collection. */
const minClimbMs = 20_000;

const minGrowthMb = 10;
const minFactor = 1.3;

/** The heap must have fallen in this share of the stretches, so that their least sizes are those after collections. */
const minCollectedShare = 0.5;

/** Undefined unless what is left of the heap after collections climbs through the inquiry's last run. */
export function heapGrowthFinding(inquiry: Inquiry): Statement | undefined {
  const { history } = inquiry;
  const { timeline } = history;
  const span = runSpans(history, inquiry.looksBack ? runSoFar(inquiry) : inquiry.range).at(-1)?.span;
  if (!span || span[1] - span[0] < stretchCount) return undefined;
  const stretches = stretchesOf(timeline, span);
  const [beganMs, endedMs] = endsOf(stretches.map(({ fromMs }) => fromMs));
  const leastMb = counterOver(timeline, heapCounter, stretches);
  const [firstMb, lastMb] = endsOf(leastMb);
  const isLarge = lastMb - firstMb >= minGrowthMb && lastMb >= minFactor * firstMb;
  const hasMark = (at: number) =>
    history.marks.in({ ...stretches[at], fromMs: stretches[at - 1].fromMs }).length > 0;
  if (endedMs - beganMs < minClimbMs || !isLarge || !climbs(leastMb, hasMark)) return undefined;
  const mostMb = counterOver(timeline, heapCounter, stretches, 'max');
  const collected = leastMb.filter((mb, at) => at > 0 && mb < mostMb[at - 1]);
  if (collected.length < minCollectedShare * stretchCount) return undefined;
  const rounded = (mb: number) => formatNumber(Number(mb.toPrecision(2)));
  const rate = rounded((60_000 * (lastMb - firstMb)) / (endedMs - beganMs));
  const text = `The heap after collections keeps growing, from ${rounded(firstMb)} to ${rounded(lastMb)} MB, or ${rate} MB a minute. A heap snapshot would say what holds it.`;
  return { kind: 'growth', text };
}
