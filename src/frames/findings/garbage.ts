import type { Site } from '../../../protocol/messages';
import { addTo, greatestOf, sumOf } from '../account/breakdown';
import { hottestOf } from '../account/suspects';
import { advice } from '../advice';
import { formatBytes, formatMs, formatPercent } from '../format';
import type { Statement } from './finding';
import type { Problem, Inquiry } from './problems';
import { costOf, functionAt, opening, placeOf, roughMs, sentences } from './words';

export function garbageFinding(problem: Problem, inquiry: Inquiry): Statement {
  const maker = makerOf(inquiry);
  const makes =
    maker &&
    `${opening(functionAt(maker.site))} makes ${formatPercent(maker.percent)}% of the garbage, which is ${formatBytes(maker.bytesPerFrame)} a frame.`;
  const next = makes || advice(problem.isGuess ? 'confirmGarbage' : 'findGarbage');
  return {
    kind: 'garbage',
    text: sentences(costSentence(problem, inquiry), next),
    ...(maker ? placeOf(maker) : { needsAllocations: true }),
  };
}

function costSentence(problem: Problem, { totals }: Inquiry): string {
  if (problem.isGuess)
    return `Garbage collection is the likely cause: the heap falls just when something ${costOf(problem)}.`;
  const meanMs = totals.all.garbage / totals.frames;
  const mean = `Garbage collection takes ${meanMs < 0.1 ? formatMs(meanMs) : roughMs(meanMs)} ms a frame`;
  const isEveryFrame = !problem.hitches && !problem.evidence().usual;
  return isEveryFrame ? `${mean}.` : `${mean} on average, and ${costOf(problem)}.`;
}

/** The function that allocates most, with the libraries that it calls. */
function makerOf({
  history,
  range,
}: Inquiry): { site: Site; percent: number; bytesPerFrame: number } | undefined {
  const { stacks, frames } = history.profiles.allocations.stacksIn(range);
  const bytes = new Map<readonly Site[], number>();
  for (const { calls, weights } of stacks) addTo(bytes, calls, weights[0] + weights[1] + weights[2]);
  const maker = greatestOf(bytes) && hottestOf(bytes, undefined);
  const frameCount = frames[0] + frames[1] + frames[2];
  if (!maker || frameCount === 0) return undefined;
  return {
    site: maker.site,
    percent: (100 * maker.durationMs) / sumOf(bytes),
    bytesPerFrame: sumOf(bytes) / frameCount,
  };
}
