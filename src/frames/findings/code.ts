import type { SpanTotal } from '../account/breakdown';
import type { Culprit } from '../account/culprit';
import { shortPlaceOf } from '../functions';
import type { Statement } from './finding';
import type { Problem } from './problems';
import { costOf, functionAt, nameOf, ofEach, opening, placeOf, roughMs, sentences } from './words';

/** A function that holds less of the code's time than this is only the greatest of many. */
const minLeadingShare = 0.25;

const callers: Record<string, string> = {
  timer: 'a timer',
  message: 'a message',
  event: 'an event',
  idle: 'an idle callback',
};

export function codeFinding(problem: Problem): Statement {
  const { culprit } = problem;
  const name = nameOf(culprit);
  const stated = { kind: 'code' as const, ...placeOf(culprit) };
  if (!name) {
    const isSampled = problem.evidence().frames.running.size > 0;
    const next = isSampled
      ? 'The samples show no one function that does.'
      : 'Stack samples or zones would say where.';
    return { ...stated, text: `The game's code ${costOf(problem)}. ${next}` };
  }
  if (!problem.hitches && culprit.ms < minLeadingShare * culprit.partMs) {
    const { account, frameMs } = problem.evidence().frames;
    const spread = `The game's code takes ${ofEach(account.code, frameMs)}, spread over many functions.`;
    return { ...stated, text: `${spread} The greatest is ${name}, at ${roughMs(culprit.ms)} ms.` };
  }
  const caller = callerOf(culprit);
  const text = `${opening(name)}${caller ? `, called from ${caller},` : ''} ${costOf(problem)}.`;
  return { ...stated, text: sentences(text, insideOf(culprit)) };
}

/** What ran the function, where that is not the animation frame that a reader would assume. */
function callerOf({ site, suspect, timed, ms }: Culprit): string | undefined {
  // Code with no source, such as WebAssembly, is found through the line that calls it.
  const placed = site && !shortPlaceOf(site) && suspect?.callers.find(shortPlaceOf);
  if (placed) return functionAt(placed);
  const calls = [site, ...(suspect?.callers ?? [])];
  const isOnStack = ({ subject }: SpanTotal) =>
    calls.some((call) => call && call.name === subject.calls?.[0].name && call.url === subject.calls[0].url);
  // A wrapper of a library may stand between the browser and the function. Then only one callback is long enough.
  const longEnough = timed.filter((work) => work.ms > ms / 2);
  const name =
    (longEnough.find(isOnStack) ?? (longEnough.length === 1 ? longEnough[0] : undefined))?.subject.name ?? '';
  return Object.hasOwn(callers, name) ? callers[name] : undefined;
}

function insideOf({ suspect, hottest }: Culprit): string | undefined {
  if (!suspect) return undefined;
  if (hottest) return `Of that, ${roughMs(hottest.durationMs)} ms are in ${functionAt(hottest.site)}.`;
  if (suspect.inside) return `Most of that is in ${suspect.inside}.`;
  if (suspect.mayHideCallee)
    return 'That may be the time of a function that it calls, which was inlined or which the samples missed.';
  return undefined;
}
