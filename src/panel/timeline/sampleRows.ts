/** Lays out the stack samples of one thread as rows of boxes. */
import { collectorName, type Site } from '../../../protocol/messages';
import { CallRuns, type KeyedCall, touchMs } from '../../frames/analysis/profile/callRuns';
import {
  type CallPath,
  type FunctionIndex,
  withLibrariesFolded,
} from '../../frames/analysis/profile/functionIndex';
import { functionName, isLibrary } from '../../frames/functions';
import type { Samples } from '../../frames/history/samples/samples';
import type { Boxes } from './boxes';
import type { BoxLabel, BoxRow } from './messages';

/** The rows of calls in one lane. A deeper stack loses its middle. */
export const maxLaneDepth = 24;

/** What one stack draws in each row, from the top. */
type CallColumn = KeyedCall<BoxLabel>[];

const unsampled: KeyedCall<BoxLabel> = {
  key: 'unsampled',
  label: { kind: 'unsampled', text: 'Not sampled' },
};

/**
 * An open lane is a flame chart. A closed one has a single row, with the game's own innermost function. `hasRun` is
 * false for a thread that only waited.
 */
export function sampleRows(
  store: Samples,
  index: FunctionIndex,
  boxes: Boxes,
  isOpen: boolean,
): { rows: BoxRow[]; hasRun: boolean } {
  const paths = new Map<readonly Site[], CallPath>();
  store.each(boxes.covered, (calls) => paths.has(calls) || paths.set(calls, index.pathOf(calls)));
  const columns = isOpen ? flameColumns(paths) : summaryColumns(paths, index);
  const rows: BoxRow[] = [];
  const runs = new CallRuns<BoxLabel>(({ depth, fromMs, toMs, label }) =>
    boxes.add((rows[depth] ??= []), fromMs, toMs, label),
  );
  let [endMs, before]: [number, CallColumn] = [Infinity, []];
  store.each(boxes.covered, (calls, fromMs, toMs) => {
    const column = columns.get(calls) ?? [];
    // Timed code has holes wherever the engine's own code ran, and they mean nothing.
    if (store.intervalMs > 0 && fromMs - endMs > touchMs)
      runs.add(holeBetween(before, column, isOpen), endMs, fromMs);
    runs.add(column, fromMs, toMs);
    [endMs, before] = [toMs, column];
  });
  runs.end();
  const hasRun = [...paths.values()].some(({ functions, isWaiting }) => functions.length > 0 && !isWaiting);
  return { rows: rows.filter((row) => row.length > 0), hasRun };
}

/** The calls on both sides of a hole go on above it, or a busy machine would shred every box. */
function holeBetween(before: CallColumn, after: CallColumn, isOpen: boolean): CallColumn {
  const differsAt = before.findIndex(
    ({ key, label }, depth) => key !== after.at(depth)?.key || label.kind === 'wait',
  );
  return isOpen ? [...(differsAt < 0 ? before : before.slice(0, differsAt)), unsampled] : [unsampled];
}

function summaryColumns(
  paths: Map<readonly Site[], CallPath>,
  index: FunctionIndex,
): Map<readonly Site[], CallColumn> {
  return mapValues(paths, ({ line, sites, isWaiting }) => {
    if (!line) return [];
    if (isWaiting) return [{ key: line, label: waitLabel(`Waiting in ${functionName(line)}`, line) }];
    const site = sites.at(-1)?.name === collectorName ? sites[sites.length - 1] : line;
    return [{ key: index.functionAt(site), label: callLabel(site) }];
  });
}

function flameColumns(paths: Map<readonly Site[], CallPath>): Map<readonly Site[], CallColumn> {
  const columns = mapValues(paths, (whole): CallColumn => {
    const { functions, sites, line, isWaiting } = withLibrariesFolded(whole);
    // What called the game, such as the runtime's timers, says nothing about the frame.
    const firstOwn = Math.max(
      functions.findIndex(({ library }) => !library),
      0,
    );
    const calls: CallColumn = functions
      .map((key, at) => ({ key, label: callLabel(sites[at]) }))
      .slice(firstOwn);
    return isWaiting && line ? [...calls, { key: line, label: waitLabel('Waiting', line) }] : calls;
  });
  const shared = sharedDepth([...columns.values()].filter((column) => column.at(0)?.label.kind === 'code'));
  return mapValues(columns, (column) => {
    const own = column.at(0)?.label.kind === 'code' ? column.slice(Math.max(shared - 1, 0)) : column;
    return own.length > maxLaneDepth
      ? [...own.slice(0, maxLaneDepth / 2), ...own.slice(-maxLaneDepth / 2)]
      : own;
  });
}

/** How many outer calls all stacks have in common, as `main` and the game's loop. Only the last of them gets a row. */
function sharedDepth(columns: CallColumn[]): number {
  const isShared = (depth: number) =>
    columns.every(
      (column) => column.at(depth)?.label.kind === 'code' && column[depth].key === columns[0][depth].key,
    );
  let depth = 0;
  while (columns.length > 0 && isShared(depth)) depth++;
  return depth;
}

function callLabel(site: Site): BoxLabel {
  if (site.name === collectorName) return { kind: 'garbage', text: 'Garbage collection' };
  return { kind: isLibrary(site) ? 'library' : 'code', text: functionName(site), site };
}

function waitLabel(text: string, site: Site): BoxLabel {
  return { kind: 'wait', text, site };
}

function mapValues<Key, From, To>(map: Map<Key, From>, change: (value: From) => To): Map<Key, To> {
  return new Map(Array.from(map, ([key, value]) => [key, change(value)]));
}
