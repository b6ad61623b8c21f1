/** What a reader needs to know of how a comparison was made. */
import { formatPercent } from '../format';
import type { Changes } from './changes';
import type { ComparedRun } from './comparison';
import type { MeasuredRun, Measurements } from './measurements';
import { mapSides, type Sides } from './side';
import { sum } from './statistics';

const pairedBy = { marks: 'their marks', frame: 'frame number', time: 'time' };
const sideNames = { before: 'Before', after: 'After' };
const bothSides = ['before', 'after'] as const;

export function describePairing({ by, isSteady }: Measurements, runs: Sides<ComparedRun[]>): string {
  if (by === 'none') {
    const why = isSteady ? 'are steady, with no scenes to pair' : 'do not resemble each other';
    return `The runs ${why}, so they are compared unpaired.`;
  }
  const leftOut = mapSides(runs, (side) => {
    const frames = sum(side.map(({ figures }) => figures.frames));
    return (100 * (frames - sum(side.map(({ comparedFrames }) => comparedFrames)))) / frames;
  });
  const shares = bothSides
    .filter((side) => leftOut[side] > 0)
    .map((side) => `${formatPercent(leftOut[side])}% of ${sideNames[side]}`);
  const omission = shares.length > 0 ? ` Frames with no twin are left out: ${shares.join(' and ')}.` : '';
  return `The runs are paired by ${pairedBy[by]}, stretch by stretch.${omission}`;
}

export function describeDisturbed(given: Sides<number[]>, kept: Sides<number[]>): string[] {
  return bothSides.flatMap((side) =>
    given[side].flatMap((run, i) =>
      kept[side].includes(run)
        ? []
        : [`Run ${i + 1} of ${sideNames[side]} is set aside: it is far slower than the others of its build.`],
    ),
  );
}

export function notesOf(runs: Sides<MeasuredRun[]>, { figures }: Changes): string[] {
  const notes: string[] = [];
  const isAnySampled = bothSides.some((side) => runs[side].some(({ hasSamples }) => hasSamples));
  for (const side of isAnySampled ? bothSides : []) {
    const bare = runs[side].find(({ hasSamples }) => !hasSamples);
    if (!bare) continue;
    const who = runs[side].length > 1 ? `A run of ${sideNames[side]}` : sideNames[side];
    const advice =
      bare.session.runAt(bare.range.toMs)?.notes.unavailable.samples ??
      'To get them, record it with frame-stats record, or with Find causes on in the panel.';
    notes.push(`${who} has no stack samples, so functions and causes are not compared. ${advice}`);
  }
  const all = [...runs.before, ...runs.after];
  if (all.some((run) => run.hasAllocations) && !all.every((run) => run.hasAllocations))
    notes.push(
      'Only some of the runs have allocations, so those are not compared. Record each with --garbage.',
    );
  if (figures[0].interval && figures.some(({ key, interval }) => key === 'hitches' && !interval))
    notes.push(
      'Hitches are not judged: a hitch stands out from the usual frame, and that frame has changed.',
    );
  return notes;
}

export function caveatOf({ before, after }: Sides<ComparedRun[]>): string {
  const runs = [...before, ...after];
  const ofRuns =
    runs.length > 2
      ? `The spread between the ${runs.length} runs sets the noise. Record the two builds in turns, so that heat and other programs touch both alike.`
      : 'One run a side shows only the noise within a run. Heat and other programs also shift a whole run, so record several a side before you trust a small change.';
  const haveOneBudget = runs.every(({ budgetMs }) => budgetMs === runs[0].budgetMs);
  return haveOneBudget ? ofRuns : `${ofRuns} The runs have different budgets, which changes what is a hitch.`;
}
