/** The phrases that findings are made of, and the verdict that heads them. */
import type { Site } from '../../../protocol/messages';
import type { Culprit } from '../account/culprit';
import { isLasting } from '../account/slowDowns';
import { formatCount, formatMs, formatPercent, plural } from '../format';
import { functionName, shortPlaceOf } from '../functions';
import type { Finding, Statement } from './finding';
import type { Problem } from './problems';

/** The answer to "why is my game missing its budget?". */
export interface Verdict {
  text: string;
  /** Over budget often enough to be shown as such. */
  isOver?: boolean;
  /** No frame is slow. */
  isMet?: boolean;
}

/** Below this, the slow frames are a matter of hitches, which are shown by themselves. */
const overFromPercent = 10;

export function verdictOf(slowPercent: number, budgetMs: number, first: Finding | undefined): Verdict {
  if (slowPercent === 0) {
    const share = `Within budget: no frame is more than a tenth over ${formatMs(budgetMs)} ms.`;
    return { text: sentences(share, first?.text), isMet: true };
  }
  const share = `Over budget ${formatPercent(slowPercent)}% of the time.`;
  return { text: sentences(share, first?.text), isOver: slowPercent >= overFromPercent };
}

/** Joins the sentences that are present. */
export function sentences(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join(' ');
}

/** Two digits are as many as a sentence needs. */
export function roughMs(ms: number): string {
  return ms < 9.95 ? ms.toFixed(1) : formatCount(Math.round(ms));
}

/** Such as `simulate (world.js:41)`. */
export function functionAt(site: Site): string {
  const place = shortPlaceOf(site);
  const name = site.name || site.address !== undefined ? functionName(site) : 'an anonymous function';
  return place ? `${name} (${place})` : name;
}

/** A function's name keeps its case at the start of a sentence. */
export function opening(phrase: string): string {
  return phrase.replace(/^(an|the) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** The function or zone that a culprit names, if it names one. */
export function nameOf({ site, zone, zoneSite }: Culprit): string | undefined {
  if (site || zone === undefined) return site && functionAt(site);
  const place = shortPlaceOf(zoneSite);
  return `the zone ${zone}${place ? ` (${place})` : ''}`;
}

export function placeOf({ site, zone, zoneSite }: Partial<Culprit>): Pick<Statement, 'label' | 'site'> {
  return site ? { label: functionName(site), site } : { label: zone, site: zoneSite };
}

/** How much time a problem takes, without a verb: `17 of each 28 ms`, or `86 ms` for each of some hitches. */
export function amountOf(problem: Problem): string {
  const { culprit, hitches } = problem;
  if (hitches) return `${roughMs(hitches.causeMs / hitches.hitches)} ms`;
  const { frames, usual } = problem.evidence();
  const isWholePart = culprit.ms === culprit.partMs && !culprit.suspect && culprit.zone === undefined;
  const usualMs = culprit.suspect?.usualMs ?? usual?.zones.get(culprit.zone ?? '') ?? 0;
  const ms = isWholePart && !problem.isGuess ? frames.account[culprit.part] : culprit.ms + usualMs;
  // Where good frames take much of that time too, the difference is what matters.
  return ms > 2 * culprit.ms ? `${roughMs(culprit.ms)} ms more` : ofEach(ms || culprit.ms, frames.frameMs);
}

export function ofEach(ms: number, frameMs: number): string {
  return `${roughMs(Math.min(ms, frameMs))} of each ${roughMs(frameMs)} ms`;
}

/** When a problem shows. It follows the clause that has the amount. */
export function occasionOf(problem: Problem): string {
  const { hitches } = problem;
  if (!hitches) return problem.evidence().usual ? ' in slow frames' : '';
  const events = Math.max(hitches.events, 1);
  if (isLasting(hitches))
    return `, frame after frame, in ${events === 1 ? 'a lasting slow-down' : plural(events, 'lasting slow-down')}`;
  return `, ${['once', 'twice'].at(hitches.hitches - 1) ?? `${formatCount(hitches.hitches)} times`}`;
}

/** The verb and the amount: `takes 17 of each 28 ms`, or `adds 14 ms to a frame, 5 times`. */
export function costOf(problem: Problem): string {
  const amount = amountOf(problem);
  return `${problem.hitches ? `adds ${amount} to a frame` : `takes ${amount}`}${occasionOf(problem)}`;
}
