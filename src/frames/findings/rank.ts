/** Turns the problems of a scene into findings, the weightiest first. A new kind is a file, and a line here. */
import type { Part } from '../account/parts';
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
import type { Problem, Scene } from './problems';
import { repeatsFinding } from './repeats';
import { systemFinding } from './system';
import { unknownFinding } from './unknown';
import { waitFinding, waitsInWork } from './wait';

/** At most this many problems become findings. The table of causes and the account have the rest. */
export const maxProblems = 6;

/** A problem other than the greatest needs this share of the time over budget. */
const minPercent = 3;

const partFindings: Record<Part, (problem: Problem, scene: Scene) => Statement> = {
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

export function findingsOf(scene: Scene, allProblems: readonly Problem[]): Finding[] {
  const percentOf = ({ overMs }: Problem) => (100 * overMs) / scene.totals.overMs;
  const problems = allProblems
    .filter((it, at) => at === 0 || percentOf(it) >= minPercent)
    .slice(0, maxProblems);
  const pacing = pacingFinding(scene);
  const growth = growthFinding(scene);
  const grown = problems.find(({ culprit }) => culprit.part === growth?.culprit.part);

  const weighed: [Statement, number][] = [];
  const add = (statement: Statement, percent: number) => {
    // Pacing and a cap can each explain several problems.
    const isPattern = statement.kind === 'pacing' || statement.kind === 'cap';
    const same = isPattern ? weighed.find(([{ kind }]) => kind === statement.kind) : undefined;
    if (same) same[1] += percent;
    else weighed.push([statement, percent]);
  };
  for (const problem of problems) {
    const percent = percentOf(problem);
    const repeats = repeatsFinding(problem, scene);
    if (repeats) add(repeats, percent * repeats.share);
    else if (growth && problem === grown) add(growth, percent);
    const statement =
      (pacing && isRest(problem) ? pacing : capFinding(problem, scene)) ??
      partFindings[problem.culprit.part](problem, scene);
    // What the extra runs of a callback take is not its functions' fault.
    if (!repeats) add(statement, percent);
  }
  // These are worth knowing of before they cost a frame.
  if (pacing) add(pacing, 0);
  const warning = growth ? !grown && growth : heapGrowthFinding(scene);
  if (warning) add(warning, 0);
  return weighed.sort((a, b) => b[1] - a[1]).map(([statement, percent]) => findingOf(statement, percent));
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
