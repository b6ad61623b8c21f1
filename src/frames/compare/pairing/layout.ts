import type { Span } from '../../history/timeline';
import { sum } from '../statistics';
import type { Course, Ruler } from './course';

/** Which parts of some runs show the same thing. */
export interface Layout {
  ruler: Ruler;
  /** In order. Each begins at its own position in each run, and is as long in all of them. */
  sections: { starts: number[]; length: number }[];
}

/** Enough to measure noise with, and few enough that each holds many frames. */
export const stretchCount = 24;

export function lengthOf({ sections }: Layout): number {
  return sum(sections.map(({ length }) => length));
}

/** Cuts the sections into about `count` pieces of one length, and gives their ends in one of the runs. */
export function piecesOf(layout: Layout, run: number, count: number): [from: number, to: number][] {
  const pieceLength = lengthOf(layout) / count;
  return layout.sections.flatMap(({ starts, length }) => {
    const pieces = Math.max(Math.round(length / pieceLength), 1);
    const edge = (piece: number) => starts[run] + (length * piece) / pieces;
    return Array.from({ length: pieces }, (_, piece): [number, number] => [edge(piece), edge(piece + 1)]);
  });
}

/** The frames of each stretch of one run. A scrap that lies beside a stretch joins it, so as not to be left out. */
export function stretchesOf(layout: Layout, course: Course, run: number, count: number): Span[] {
  const { ruler } = layout;
  const pieces = piecesOf(layout, run, count);
  const scrapLength = lengthOf(layout) / count / 2;
  const indexAt = (position: number) => course.firstIndex + course.frameAt(ruler, position);
  return pieces.map(([from, to], i) => {
    const next = pieces.at(i + 1)?.[0] ?? course.length(ruler);
    return [indexAt(i === 0 && from < scrapLength ? 0 : from), indexAt(next - to < scrapLength ? next : to)];
  });
}

/** One section that holds all of one run. */
export function wholeOf(course: Course): Layout {
  return { ruler: 'frame', sections: [{ starts: [0], length: course.frames }] };
}

/** One section, for as long as all the runs last. Each shift says how much later a scene comes in that run. */
export function shiftedLayout(courses: readonly Course[], ruler: Ruler, shifts: number[]): Layout {
  const starts = shifts.map((shift) => shift - Math.min(...shifts));
  const length = Math.min(...courses.map((course, run) => course.length(ruler) - starts[run]));
  return { ruler, sections: [{ starts, length }] };
}
