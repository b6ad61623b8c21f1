import type { Statement } from './finding';
import type { Problem } from './problems';
import { amountOf, functionAt, occasionOf, placeOf } from './words';

export function gpuFinding(problem: Problem): Statement {
  const { culprit } = problem;
  // A call that holds only a little of the wait is not where the frame waits.
  const call = culprit.timed.find(({ ms }) => ms >= culprit.partMs / 2);
  const site = call && culprit.site;
  const calls = [call?.subject.name, site && functionAt(site)].filter(Boolean).join(', called by ');
  const text = `The frame waits ${amountOf(problem)} for the GPU${calls && ` in ${calls}`}${occasionOf(problem)}.`;
  return { kind: 'gpu', text, ...placeOf({ site }) };
}
