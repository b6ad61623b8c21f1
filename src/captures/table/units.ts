import type { Unit } from '../../../protocol/messages';
import type { ColumnNames } from './columns';

const unitWords: [Unit, RegExp][] = [
  ['ms', /^(ms|msecs?|millis|milliseconds?)$/],
  ['us', /^(us|usecs?|micros|microseconds?)$/],
  ['ns', /^(ns|nsecs?|nanos|nanoseconds?)$/],
  ['s', /^(s|secs?|seconds?)$/],
];

export interface NamedColumn {
  column: number;
  unit?: Unit;
  /** Which of the patterns it matched. */
  rank: number;
}

export function unitOf(word: string): Unit | undefined {
  return unitWords.find(([, words]) => words.test(word))?.[0];
}

/** The columns whose keys match, by pattern and then from the left. A pattern captures a unit, or nothing. */
export function columnsNamed(columns: ColumnNames, patterns: readonly RegExp[]): NamedColumn[] {
  return patterns.flatMap((pattern, rank) =>
    columns.keys.flatMap((key, column) => {
      const suffix = pattern.exec(key)?.[1];
      // "Frames" is a count, not "frame" in seconds.
      if (suffix === undefined || key === 'frames') return [];
      // By its key alone, "Frame time (s)" would be "Frame times".
      const unit =
        unitOf(suffix) ?? (/[^\p{L}]s\W*$/iu.test(columns.names[column]) && !suffix ? 's' : undefined);
      return unit || suffix === '' ? [{ column, unit, rank }] : [];
    }),
  );
}
