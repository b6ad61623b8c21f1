/** Where a line of a file is after edits. Lines count from 1. */
export interface FollowedLine {
  line: number;
  /** The line itself was changed or removed, so `line` is only near the place. */
  isStale: boolean;
}

/** Lines that read the same, such as `}`, are told apart by this many neighbours on each side. */
const contextLines = 8;

/** Finds a line of `before` in `after` by its text and its neighbours, so it also follows a function that has moved. */
export function followLine(before: readonly string[], after: readonly string[], line: number): FollowedLine {
  const index = Math.min(line, before.length) - 1;
  for (let above = 0; above <= Math.min(index, contextLines); above++) {
    const found = findLine(before, after, index - above);
    if (found !== undefined) return { line: Math.min(found + above + 1, after.length), isStale: above > 0 };
  }
  return { line: Math.min(line, after.length), isStale: true };
}

function findLine(before: readonly string[], after: readonly string[], index: number): number | undefined {
  const isSame = (from: number, to: number) =>
    before[from] !== undefined && before[from].trim() === after[to]?.trim();
  const sameNeighbours = (from: number, to: number) => {
    let count = 0;
    for (const side of [-1, 1])
      for (let by = 1; by <= contextLines && isSame(from + side * by, to + side * by); by++) count++;
    return count;
  };
  const likeliest = (candidates: number[], score: (candidate: number) => number, near: number) =>
    candidates.sort((a, b) => score(b) - score(a) || Math.abs(a - near) - Math.abs(b - near)).at(0);
  const found = likeliest(
    [...after.keys()].filter((to) => isSame(index, to)),
    (to) => sameNeighbours(index, to),
    index,
  );
  if (found === undefined) return undefined;
  // If the line was removed, what was found is its twin elsewhere, which has a better match of its own.
  const isTwin = [...before.keys()].some(
    (from) => isSame(from, found) && sameNeighbours(from, found) > sameNeighbours(index, found),
  );
  return isTwin ? undefined : found;
}
