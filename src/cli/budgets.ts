import type { Command } from 'commander';
import type { AssessedFigures } from '../frames/session/assess';
import { formatNumber } from '../frames/format';
import { parseCount, parseNonNegative, parsePercent } from './parsers';

export const budgetKinds = [
  { option: 'minFps', flag: '--min-fps', key: 'averageFps', label: 'Average', unit: ' FPS' },
  { option: 'minLow1', flag: '--min-low1', key: 'low1PercentFps', label: '1% low', unit: ' FPS' },
  { option: 'maxP99', flag: '--max-p99', key: 'p99Ms', label: 'p99', unit: ' ms' },
  { option: 'maxHitches', flag: '--max-hitches', key: 'hitches', label: 'Hitches', unit: '' },
  { option: 'maxSlow', flag: '--max-slow', key: 'slowPercent', label: 'Over budget', unit: '%' },
] as const;

type BudgetKind = (typeof budgetKinds)[number];

export type Limits = Partial<Record<BudgetKind['option'], number>>;

export interface Budget {
  kind: BudgetKind;
  limit: number;
  /** Null if the capture cannot give the figure. */
  actual: number | null;
  /** 0 unless the budget is missed. */
  missedBy: number;
}

/** Adding up frame times rounds, and a game at exactly 60 FPS must meet `--min-fps 60`. */
const roundingShare = 1e-9;

export function addBudgetOptions(command: Command): Command {
  return command
    .optionsGroup('Budgets:')
    .option('--min-fps <fps>', 'the least average FPS', parseNonNegative)
    .option('--min-low1 <fps>', 'the least 1% low', parseNonNegative)
    .option('--max-p99 <ms>', 'the longest p99 frame time', parseNonNegative)
    .option('--max-hitches <count>', 'the most hitches', parseCount)
    .option('--max-slow <percent>', 'the most time in frames that are over budget', parsePercent);
}

export function isFloor({ flag }: BudgetKind): boolean {
  return flag.startsWith('--min-');
}

/** With no figures, no budget is judged. */
export function budgetsOf(figures: AssessedFigures | undefined, limits: Limits): Budget[] {
  return budgetKinds.flatMap((kind) => {
    const limit = limits[kind.option];
    if (limit === undefined) return [];
    const actual = figures?.[kind.key] ?? null;
    const shortfall = actual === null ? 0 : isFloor(kind) ? limit - actual : actual - limit;
    return [{ kind, limit, actual, missedBy: shortfall > limit * roundingShare ? shortfall : 0 }];
  });
}

/** Such as `--min-fps 55 by 3.2 FPS`. */
export function describeMiss({ kind, limit, missedBy }: Budget): string {
  return `${kind.flag} ${limit} by ${formatNumber(missedBy)}${kind.unit}`;
}
