import type { ChangedPart } from './comparison';
import { differencesOf, type Standard } from './judge';
import type { CutRun, Quantity } from './measures/measure';
import { mean } from './statistics';

/** A passage that changed by less than this share of the greatest change is not where the change lies. */
const minShareOfGreatest = 0.25;

/** A change that reaches more than this share of the stretches is one of the whole run. */
const maxShareOfRun = 0.8;

/** Where in `run` a measure changed, if only in some of its passages. */
export function changedPartsOf(measure: Quantity, { sides, passages }: Standard, run: CutRun): ChangedPart[] {
  if (!passages) return [];
  const differences = differencesOf(measure, sides).map((difference) => difference || 0);
  const direction = Math.sign(mean(differences));
  const sizes = passages.map((own) => direction * mean(differences.filter((_, i) => passages[i] === own)));
  const isChanged = sizes.map((size) => size >= minShareOfGreatest * Math.max(...sizes));
  if (isChanged.filter(Boolean).length > maxShareOfRun * isChanged.length) return [];

  const { session, stretches, sumsMs } = run;
  const originMs = session.runAt(run.range.fromMs)?.range.fromMs ?? 0;
  return [...isChanged.keys()]
    .filter((first) => isChanged[first] && !isChanged[first - 1])
    .map((first) => {
      const end = [...isChanged, false].indexOf(false, first);
      const [{ fromMs }, { toMs }] = [stretches[first], stretches[end - 1]];
      const near = { fromMs: fromMs - sumsMs[first] / 2, toMs: fromMs + sumsMs[first] / 2 };
      const mark = session.marks.in(near).at(0)?.label;
      return { fromMs: fromMs - originMs, toMs: toMs - originMs, ...(mark !== undefined && { mark }) };
    });
}
