import { type CauseGroup, groupByCause } from '../../account/causeGroups';
import type { Sliced } from '../../sliced';
import { matchFunctions } from './matchFunctions';
import { Amounts, type CutRun, type Quantity, rateOf, stretchesIn } from './measure';

/** The rate of the hitches that have each cause. None if no cause is known. */
export function* causeMeasures(runs: readonly CutRun[]): Sliced<Quantity[]> {
  const found: (CauseGroup & { run: number; stretch: number })[] = [];
  for (const { session, range, run, stretch } of stretchesIn(runs)) {
    for (const group of groupByCause(session.causes.in(range))) found.push({ ...group, run, stretch });
    yield;
  }
  if (!found.some(({ cause }) => cause)) return [];
  const idOf = matchFunctions(
    runs,
    found.flatMap(({ run, cause }) => (cause?.site ? [{ run, site: cause.site }] : [])),
  );
  const counts = new Amounts<CauseGroup>(runs);
  for (const group of found) {
    const { cause, run, stretch, hitches } = group;
    const key = cause?.site ? `${cause.kind}\n${idOf(run, cause.site)}` : group.key;
    counts.add(key, group, run, stretch, hitches);
  }
  return [...counts.rows.values()].map(({ name: { label, cause }, amounts }) => {
    return { label: cause?.subject ?? label, site: cause?.site, ...rateOf(runs, amounts) };
  });
}
