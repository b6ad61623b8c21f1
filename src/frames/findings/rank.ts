/** Turns the problems of an inquiry into findings, the weightiest first. A new kind is a file, and a line here. */
import { busyMs, type Part } from '../account/parts';
import { whereOf } from '../functions';
import { browserFinding } from './browser';
import { capFinding } from './cap';
import { codeFinding } from './code';
import type { Finding, Statement } from './finding';
import { garbageFinding } from './garbage';
import { gpuFinding } from './gpu';
import { graphicsFinding } from './graphics';
import { growthFinding } from './growth';
import { heapGrowthFinding } from './heapGrowth';
import { pacingFinding } from './pacing';
import type { Problem, Inquiry } from './problems';
import { repeatsFinding } from './repeats';
import { systemFinding } from './system';
import { unknownFinding } from './unknown';
import { waitFinding, waitsInWork } from './wait';

/** At most this many problems become findings. The table of causes and the account have the rest. */
export const maxProblems = 6;

/** A problem other than the greatest needs this much of the time over budget, and this share of a frame's budget. */
const minPercent = 3;
const minBudgetShare = 0.1;

const partFindings: Record<Part, (problem: Problem, inquiry: Inquiry) => Statement> = {
  code: codeFinding,
  garbage: garbageFinding,
  browser: browserFinding,
  graphics: graphicsFinding,
  gpu: gpuFinding,
  wait: waitFinding,
  system: systemFinding,
  idle: unknownFinding,
  unknown: unknownFinding,
};

export function findingsOf(inquiry: Inquiry, allProblems: readonly Problem[]): Finding[] {
  const percentOf = ({ overMs }: Problem) => (100 * overMs) / inquiry.totals.overMs;
  const isWorthAWord = (problem: Problem) =>
    percentOf(problem) >= minPercent && problem.culprit.partMs >= minBudgetShare * inquiry.budgetMs;
  const problems = allProblems
    .filter((problem, at) => at === 0 || isWorthAWord(problem))
    .slice(0, maxProblems);
  const pacing = pacingFinding(inquiry);
  const growth = growthFinding(inquiry);
  const repeats = repeatsFinding(inquiry, problems);
  const grown = problems.find(({ culprit }) => culprit.part === growth?.culprit.part);
  const isRepeated = ({ culprit }: Problem) => !!repeats && culprit.part === 'code';

  const percents = new Map<Statement, number>();
  const add = (statement: Statement, percent: number) =>
    percents.set(statement, (percents.get(statement) ?? 0) + percent);
  const cap = problems.map((problem) => capFinding(problem, inquiry)).find(Boolean);
  // Under a cap, work that would fit in the budget is not why frames are slow.
  const isCapped = (problem: Problem) =>
    isRest(problem) || (!problem.hitches && busyMs(problem.evidence().frames.account) <= inquiry.budgetMs);
  for (const problem of problems) {
    // A loop that is started again and again grows too, but its count says more.
    if (growth && problem === grown && !isRepeated(problem)) add(growth, percentOf(problem));
    // One pattern may explain several problems.
    const pattern =
      (isRepeated(problem) && repeats) ||
      (pacing && isRest(problem) && pacing) ||
      (cap && isCapped(problem) && cap);
    add(pattern || partFindings[problem.culprit.part](problem, inquiry), percentOf(problem));
  }
  // These are worth knowing of before they cost a frame.
  if (pacing) add(pacing, 0);
  const warning = growth ? !grown && growth : heapGrowthFinding(inquiry);
  if (warning) add(warning, 0);
  return [...percents]
    .sort((a, b) => b[1] - a[1])
    .map(([statement, percent]) => findingOf(statement, percent));
}

/** Whether a problem is time between the end of one frame's work and the start of the next. */
function isRest(problem: Problem): boolean {
  const { part } = problem.culprit;
  return part === 'unknown' || (part === 'wait' && !waitsInWork(problem.evidence().frames));
}

function findingOf({ kind, text, label, site, needsAllocations }: Statement, percent: number): Finding {
  const where = whereOf(site);
  return {
    ...{ kind, text, ...(label !== undefined && { label }), ...(where && { where }) },
    percent: Number(Math.min(percent, 100).toFixed(1)),
    ...(site && { site }),
    ...(needsAllocations && { needsAllocations }),
  };
}
