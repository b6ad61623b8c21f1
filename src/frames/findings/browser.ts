import type { Culprit } from '../account/culprit';
import type { Statement } from './finding';
import type { Problem } from './problems';
import { amountOf, functionAt, occasionOf, placeOf } from './words';

const workNames: Record<string, string> = {
  style: 'style',
  layout: 'layout',
  paint: 'painting',
  decoding: 'decoding images',
};

/** Work is named if it takes this share of the browser's time. */
const minNamedShare = 0.2;

export function browserFinding(problem: Problem): Statement {
  const { culprit, hitches } = problem;
  const amount = `${amountOf(problem)}${hitches ? ' of a frame' : ''}`;
  const source = culprit.site ? `, set off by ${functionAt(culprit.site)}` : '';
  const text = `The browser spends ${amount} on ${browserWorkOf(culprit)}${source}${occasionOf(problem)}.`;
  return { kind: 'browser', text, ...placeOf(culprit) };
}

/** Such as `style and layout`. */
export function browserWorkOf({ timed }: Culprit): string {
  const allMs = timed.reduce((sum, { ms }) => sum + ms, 0);
  const names = timed
    .filter(({ ms }) => ms >= minNamedShare * allMs)
    .map(({ subject: { kind, name = '' } }) =>
      kind === 'layout' ? 'forced layout' : Object.hasOwn(workNames, name) ? workNames[name] : undefined,
    );
  // From inside a page, the browser's rendering can be timed only as a whole.
  if (names.at(0) === undefined) return 'its own rendering: style, layout, painting or decoding';
  return names.filter(Boolean).join(' and ');
}
