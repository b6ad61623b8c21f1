import type { Site } from '../../../protocol/messages';
import { costOf, costsByLine, perFrame } from '../analysis/profile/costs';
import { profileOf, type ProfileSource } from '../analysis/profile/rangeProfile';
import { formatBytes, formatMs, plural } from '../format';
import { isLibrary } from '../functions';
import type { Run } from '../history/axis';
import { runAtOnce } from '../sliced';
import type { Session } from './session';

/** What to say at the end of each line, by file. */
export type LineNotes = Map<string, Map<number, string>>;

/** A line's cost is that of this much of the latest samples, so that it follows a change to the running game. */
const recentMs = 10_000;

/** A line has a note if it takes this share of the budget, or makes this share of all that is allocated. */
const hotShare = 0.03;

/** What one line costs. All but the hitches are for one frame. */
class LineTally {
  runningMs = 0;
  waitingMs = 0;
  bytes = 0;
  hitches = 0;
  lostMs = 0;
}

/** For the lines of the current run that are hot on any thread, hold up the game's thread, allocate, or caused hitches. */
export function lineNotesOf(session: Session): LineNotes {
  const run = session.runs.at(-1);
  if (run?.hello !== session.hello) return new Map();
  const tallies = new Map<string, Map<number, LineTally>>();
  const tallyAt = ({ url, line }: Site) => {
    const lines = tallies.get(url) ?? new Map<number, LineTally>();
    const tally = lines.get(line) ?? new LineTally();
    tallies.set(url, lines.set(line, tally));
    return tally;
  };
  for (const { cause, hitches, lostMs } of session.causes.in(run.range)) {
    if (!cause?.site) continue;
    tallyAt(cause.site).hitches += hitches;
    tallyAt(cause.site).lostMs += lostMs;
  }
  const time = recentCosts(session, run, 'all', run.range.toMs);
  // Allocations are sampled for a few seconds only, and their notes should outlast that.
  const memory = recentCosts(session, run, 'allocations', session.profiles.allocations.endMs);
  for (const { site, cost } of time.running) tallyAt(site).runningMs += cost;
  for (const { site, cost } of time.waiting) tallyAt(site).waitingMs += cost;
  for (const { site, cost } of memory.running) tallyAt(site).bytes += cost;

  const notes: LineNotes = new Map();
  for (const [url, lines] of tallies) {
    for (const [line, tally] of lines) {
      const note = noteOf(tally, hotShare * run.budgetMs, hotShare * memory.all);
      if (note) notes.set(url, (notes.get(url) ?? new Map()).set(line, note));
    }
  }
  return notes;
}

/** The costs a frame of the game's own lines, in the stretch that ends at `toMs`. */
function recentCosts(session: Session, run: Run, source: ProfileSource, toMs: number) {
  const range = { fromMs: Math.max(run.range.fromMs, toMs - recentMs), toMs };
  const profile = runAtOnce(profileOf(session, range, source));
  // A line that only causes hitches has those to show for it.
  const factors = perFrame(profile, source === 'allocations' ? 'all' : 'usual') ?? [0, 0, 0];
  // Another thread that waits is usually just out of work.
  const ownWaits = profile.waiting.filter(({ thread }) => thread === undefined);
  const [running, waiting] = [profile.running, ownWaits].map((stacks) =>
    costsByLine(stacks, factors).filter(({ site }) => !isLibrary(site)),
  );
  return { running, waiting, all: costOf(profile.running, factors) };
}

function noteOf(
  { runningMs, waitingMs, bytes, hitches, lostMs }: LineTally,
  hotMs: number,
  hotBytes: number,
): string {
  const aFrame = (ms: number) => `${ms.toFixed(ms < 99.95 ? 1 : 0)} ms a frame`;
  const parts = [
    runningMs >= hotMs && aFrame(runningMs),
    waitingMs >= hotMs && `waits ${aFrame(waitingMs)}`,
    bytes > 0 && bytes >= hotBytes && `${formatBytes(bytes)} a frame`,
    hitches > 0 && `${plural(hitches, 'hitch')}, ${formatMs(lostMs)} ms lost`,
  ];
  return parts.filter(Boolean).join(' · ');
}
