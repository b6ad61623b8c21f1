import type { Span } from '../../history/timeline';
import type { Sliced } from '../../sliced';
import type { PairedBy } from '../comparison';
import type { RunFrames } from '../side';
import { deviations, mean, sumOfSquares } from '../statistics';
import { Course, type Ruler, rulers, type Trait } from './course';
import { type Layout, lengthOf, piecesOf, shiftedLayout, stretchCount, stretchesOf, wholeOf } from './layout';
import { cellCount, likenessByShift, sharedSceneChanges } from './likeness';
import { markedLayout } from './marked';

export interface PairedRuns {
  by: PairedBy;
  /** Whether no run has scenes, so that there was nothing to pair. */
  isSteady: boolean;
  /** For each run, the frames of each stretch. Unless `by` is `none`, the nth stretches of all runs are twins. */
  stretches: Span[][];
}

interface Lineup {
  by: PairedBy;
  layout: Layout;
  /** The mean likeness of each run to the first. */
  likeness: number;
}

/** The likeness that unrelated runs seldom reach. Found by simulation. */
const minLikeness = 3;

/** The share of their changes of scene that runs must have in common to resemble each other. */
const minSharedChanges = 0.4;

/** A search finds a good fit by luck, the more so the more it may leave out. A shift pays for that in likeness. */
const shiftCost = { any: 0.5, leavingAllOut: 8 };

/** A layout must keep this share of the shortest run. */
const minKept = 0.4;

/** A much longer run is searched for the shortest one only so far, in lengths of the shortest. */
const maxSearched = 8;

/** A run whose stretches differ by less than this, about 5%, has no scenes. */
const steadyLevel = 0.05;

/** Finds which stretches of the runs show the same thing. */
export function* pairRuns(runs: readonly RunFrames[]): Sliced<PairedRuns> {
  const courses: Course[] = [];
  for (const run of runs) courses.push(yield* Course.of(run));
  const traits = (['frameTime', 'work'] as const).filter((trait) => courses.every((one) => one.has(trait)));
  const canPair = courses.every((course) => course.frames >= 2 * stretchCount && course.length('time') > 0);
  const chosen = canPair ? yield* choose(courses, traits) : undefined;
  const stretches = courses.map((course, run) =>
    chosen
      ? stretchesOf(chosen.layout, course, run, stretchCount)
      : stretchesOf(wholeOf(course), course, 0, Math.max(Math.min(course.frames, stretchCount), 1)),
  );
  const spreads = courses.map((course) => Math.max(...traits.map((trait) => spreadOf(course, trait))));
  const [least, most] = [Math.min(...spreads), Math.max(...spreads)];
  const isSteady = most < steadyLevel;
  // Each stretch of a steady run is the twin of any other, so the scenes that only the other run has are a change.
  const hasNewScenes = canPair && !isSteady && least < Math.min(steadyLevel, most / 2);
  return { by: chosen?.by ?? (hasNewScenes ? 'frame' : 'none'), isSteady, stretches };
}

function* choose(courses: Course[], traits: Trait[]): Sliced<Lineup | undefined> {
  const keptBy = ({ layout }: Pick<Lineup, 'layout'>) => lengthOf(layout) / shortestOf(courses, layout.ruler);
  const marked: Lineup[] = [];
  const unmarked: Lineup[] = [];
  for (const trait of traits) {
    for (const ruler of rulers) {
      const layout = markedLayout(courses, ruler);
      if (layout)
        marked.push({ by: 'marks', layout, likeness: meanWithFirst(layout, courses, trait, likenessOf) });
      const slid = yield* slide(courses, ruler, trait);
      if (meanWithFirst(slid.layout, courses, trait, sharedSceneChanges) >= minSharedChanges)
        unmarked.push(slid);
    }
  }
  const [byMarks, byShape] = [marked, unmarked].map((candidates) =>
    candidates
      .filter((candidate) => keptBy(candidate) >= minKept)
      .sort((a, b) => b.likeness - a.likeness || keptBy(b) - keptBy(a))
      .at(0),
  );
  const resemble = byShape && byShape.likeness > minLikeness;
  // Marks of chance events, such as a death, would line up what is not alike.
  if (byMarks && !(resemble && byMarks.likeness < byShape.likeness / 2)) return byMarks;
  return resemble ? byShape : undefined;
}

/** Slides each run along the first, to where their steps line up best. */
function* slide(courses: Course[], ruler: Ruler, trait: Trait): Sliced<Lineup> {
  const cell = shortestOf(courses, ruler) / cellCount;
  const [first, ...others] = courses.map((course) => {
    const length = Math.min(Math.round(course.length(ruler) / cell), maxSearched * cellCount);
    return Array.from({ length }, (_, at) => course.level(trait, ruler, at * cell, (at + 1) * cell));
  });
  const fits: { shift: number; likeness: number }[] = [];
  for (const levels of others) {
    const all = [...likenessByShift(first, levels)].map(([shift, likeness]) => {
      const overlap = Math.min(first.length, levels.length - shift) - Math.max(0, -shift);
      const leftOut = 1 - overlap / Math.min(first.length, levels.length);
      const cost = shift === 0 ? 0 : shiftCost.any + shiftCost.leavingAllOut * leftOut;
      return { shift: shift * cell, likeness: likeness - cost };
    });
    fits.push(all.reduce((best, fit) => (fit.likeness > best.likeness ? fit : best)));
    yield;
  }
  const layout = shiftedLayout(courses, ruler, [0, ...fits.map(({ shift }) => shift)]);
  return { by: ruler, layout, likeness: mean(fits.map(({ likeness }) => likeness)) };
}

/** Holds each run against the first, cell by cell under a layout. */
function meanWithFirst(layout: Layout, courses: Course[], trait: Trait, score: typeof likenessOf): number {
  const [first, ...others] = levelsUnder(layout, courses, trait, cellCount);
  return mean(others.map((levels) => score(first, levels)));
}

function likenessOf(a: readonly number[], b: readonly number[]): number {
  return likenessByShift(a, b).get(0) ?? 0;
}

function levelsUnder(layout: Layout, courses: Course[], trait: Trait, count: number): number[][] {
  return courses.map((course, run) =>
    piecesOf(layout, run, count).map(([from, to]) => course.level(trait, layout.ruler, from, to)),
  );
}

/** The standard deviation of the levels of a run's stretches. */
function spreadOf(course: Course, trait: Trait): number {
  const [levels] = levelsUnder(wholeOf(course), [course], trait, stretchCount);
  return Math.sqrt(sumOfSquares(deviations(levels)) / levels.length);
}

function shortestOf(courses: Course[], ruler: Ruler): number {
  return Math.min(...courses.map((course) => course.length(ruler)));
}
