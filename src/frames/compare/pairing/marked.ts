import type { Course, Ruler } from './course';
import { type Layout, stretchCount } from './layout';

/**
 * Lines the runs up at each mark that they all have. What follows a mark is kept for as long as it lasts in every
 * run, so that a longer stay in one scene changes no figure. Undefined if they share no mark.
 */
export function markedLayout(courses: readonly Course[], ruler: Ruler): Layout | undefined {
  const lengths = courses.map((course) => course.length(ruler));
  const leastApart = Math.min(...lengths) / stretchCount / 2;
  const [first, ...others] = courses.map((course) => marksOf(course, ruler));
  const anchors: number[][] = [];
  for (const [key, position] of first) {
    const starts = [position, ...others.map((marks) => marks.get(key) ?? NaN)];
    const previous = anchors.at(-1);
    const isInOrder = starts.every((start, run) => start >= (previous ? previous[run] + leastApart : 0));
    if (isInOrder) anchors.push(starts);
  }
  if (anchors.length === 0) return undefined;

  // Runs may begin at different moments, so what precedes the first mark is counted back from that mark.
  const lead = Math.min(...anchors[0]);
  const edges = [anchors[0].map((start) => start - lead), ...anchors, lengths];
  const sections = edges.slice(0, -1).map((starts, i) => {
    return { starts, length: Math.min(...starts.map((start, run) => edges[i + 1][run] - start)) };
  });
  return { ruler, sections: sections.filter(({ length }) => length >= leastApart) };
}

/** The position of each mark that the game made, by its label and how often that label has come before. */
function marksOf(course: Course, ruler: Ruler): Map<string, number> {
  const { session, range } = course.run;
  const seen = new Map<string, number>();
  const positions = new Map<string, number>();
  for (const { label, atMs, change } of session.marks.in(range)) {
    if (change) continue;
    seen.set(label, (seen.get(label) ?? 0) + 1);
    const frame = Math.min(session.timeline.indexFrom(atMs) - course.firstIndex, course.frames);
    positions.set(`${seen.get(label)} ${label}`, course.positionOf(ruler, frame));
  }
  return positions;
}
