import { accountAt } from '../frames/account/account';
import { addAccount, emptyAccount, meanAccount, parts } from '../frames/account/parts';
import { spreadOver } from '../frames/account/spread';
import type { Range } from '../frames/range';
import type { Session } from '../frames/session/session';
import type { AccountStack } from './messages';

/** Means over a few columns are calmer than single frames, and cheaper. */
const columnsPerStep = 4;

/** A step is judged by at most this many of its frames, so an hour costs no more than a minute. */
const framesPerStep = 4;

/** The mean account along a chart. Undefined unless more than half of the time is accounted for. */
export function accountStackOf(session: Session, range: Range, columns: number): AccountStack | undefined {
  const stepMs = (columnsPerStep * (range.toMs - range.fromMs)) / columns;
  // Steps begin at fixed times, so that a stack that scrolls does not shimmer.
  const fromMs = Math.floor(range.fromMs / stepMs) * stepMs;
  const steps = Array.from({ length: Math.ceil(columns / columnsPerStep) + 1 }, (_, step) =>
    usualAccountIn(session, { fromMs: fromMs + step * stepMs, toMs: fromMs + (step + 1) * stepMs }),
  );
  const sum = steps.reduce((all, account) => addAccount(all, account), emptyAccount());
  if (sum.unknown >= parts.reduce((ms, part) => ms + sum[part], 0) / 2) return undefined;
  const partsMs = Float32Array.from(steps.flatMap((account) => parts.map((part) => account[part])));
  return { fromMs, stepMs, partsMs };
}

/** Hitches are drawn by themselves, so they count only where a step has no other frames. */
function usualAccountIn(session: Session, { fromMs, toMs }: Range) {
  const { timeline } = session;
  if (fromMs >= timeline.endMs) return emptyAccount();
  const [from, to] = [timeline.indexFrom(fromMs), timeline.indexFrom(toMs)];
  const picked = from < to ? spreadOver([from, to], framesPerStep) : [from - 1];
  const held = picked.filter((index) => timeline.has(index));
  const usual = held.filter((index) => !timeline.isHitch(index));
  const indexes = usual.length > 0 ? usual : held;
  const sum = indexes.reduce((all, index) => addAccount(all, accountAt(session, index)), emptyAccount());
  return meanAccount(sum, indexes.length);
}
