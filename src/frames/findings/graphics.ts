import type { Culprit } from '../account/culprit';
import { formatBytes } from '../format';
import type { Statement } from './finding';
import type { Problem } from './problems';
import { costOf, functionAt, placeOf } from './words';

export function graphicsFinding(problem: Problem): Statement {
  const { culprit } = problem;
  const source = culprit.site ? `, in ${functionAt(culprit.site)},` : '';
  return { kind: 'graphics', text: `${workOf(culprit)}${source} ${costOf(problem)}.`, ...placeOf(culprit) };
}

function workOf({ timed: [work] }: Culprit): string {
  if (work?.subject.kind === 'shader') return 'Compiling shaders';
  const bytes = work?.amount >= 1 ? `${formatBytes(work.amount)} of ` : '';
  return `Uploading ${bytes}${work?.subject.name ?? 'data'}`;
}
