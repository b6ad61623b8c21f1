import { formatMs, plural } from '../format';
import { runAtOnce } from '../sliced';
import { isLibrary } from '../functions';
import { CallGraph } from '../analysis/profile/callGraph';
import { lineCosts, perFrame } from '../analysis/profile/costs';
import type { Session } from './session';

/** What to say at the end of each line, by file. */
export type LineNotes = Map<string, Map<number, string>>;

/** A line's cost is that of this much of the latest play, so that it follows a change to the running game. */
const recentMs = 10_000;

/** A line is hot if it takes this share of the budget. */
const hotShare = 0.03;

/** For the lines of the current run that are hot, or caused hitches. */
export function lineNotesOf(session: Session): LineNotes {
  const run = session.runs.at(-1);
  if (run?.hello !== session.hello) return new Map();
  const costs = new Map<string, Map<number, { frameMs: number; hitches: number; lostMs: number }>>();
  const costAt = ({ url, line }: { url: string; line: number }) => {
    const lines = costs.get(url) ?? new Map();
    const cost = lines.get(line) ?? { frameMs: 0, hitches: 0, lostMs: 0 };
    costs.set(url, lines.set(line, cost));
    return cost;
  };
  for (const { cause, hitches, lostMs } of session.causes.in(run.range)) {
    if (!cause?.site) continue;
    costAt(cause.site).hitches += hitches;
    costAt(cause.site).lostMs += lostMs;
  }
  const { toMs } = run.range;
  const graph = runAtOnce(
    CallGraph.of(session, { fromMs: Math.max(run.range.fromMs, toMs - recentMs), toMs }),
  );
  // A line that only causes hitches has those to show for it.
  const weights = perFrame(graph, 'usual');
  for (const { site, ms } of weights ? lineCosts(graph, weights) : [])
    if (!isLibrary(site)) costAt(site).frameMs += ms;

  const notes: LineNotes = new Map();
  for (const [url, lines] of costs) {
    for (const [line, { frameMs, hitches, lostMs }] of lines) {
      const parts = [
        ...(frameMs >= hotShare * run.budgetMs
          ? [`${frameMs.toFixed(frameMs < 99.95 ? 1 : 0)} ms a frame`]
          : []),
        ...(hitches > 0 ? [`${plural(hitches, 'hitch')}, ${formatMs(lostMs)} ms lost`] : []),
      ];
      if (parts.length > 0) notes.set(url, (notes.get(url) ?? new Map()).set(line, parts.join(' · ')));
    }
  }
  return notes;
}
