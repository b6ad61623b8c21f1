import type { WholeRun } from '../programs/wholeRun';
import { median } from '../support/numbers';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

export default async function benchFigures(): Promise<Row[]> {
  const { isExact, sortMs, firstStepsMs, stepsMs } = await (await start('wholeRun')).said<WholeRun>();
  const row = atMost(16, Math.max(...stepsMs), 'ms', {
    what: `Figures and tabs for 1.62 million frames, longest of ${stepsMs.length} steps`,
    ours: `${isExact ? 'exact' : 'NOT exact'}, median step ${amount(median(stepsMs), 'ms')}`,
    peer: `one sort ${amount(sortMs, 'ms')}`,
  });
  const first = atMost(16, Math.max(...firstStepsMs), 'ms', {
    what: 'The same, the first time that each step runs',
    ours: `median step ${amount(median(firstStepsMs), 'ms')}`,
  });
  return [{ ...row, met: row.met && isExact }, first];
}
