import type { ProfileReport } from '../../frames/analysis/profile/rows';
import { formatBytes, formatMs, formatNumber, onThread } from '../../frames/format';
import { type Section, table } from './document';

const printedFunctions = 10;
const printedOthers = 5;

/** The top of each of the profile's lists. A list that is empty has no table. */
export function profileTables({ profile, waits, threads, allocations }: ProfileReport): Section[] {
  const hasCalls = profile.some(({ callsPerFrame }) => callsPerFrame !== undefined);
  const onOtherThreads = threads
    .flatMap(({ name, profile: rows }) => rows.map((row) => ({ ...row, label: onThread(row.label, name) })))
    .sort((a, b) => b.selfMsPerFrame - a.selfMsPerFrame);
  return [
    ...table(
      ['Function, ms a frame', 'Self', hasCalls ? 'Calls' : 'Total', 'Where'],
      'lrrl',
      profile
        .slice(0, printedFunctions)
        .map((row) => [
          row.label,
          formatMs(row.selfMsPerFrame),
          hasCalls ? formatNumber(row.callsPerFrame ?? 0) : formatMs(row.totalMsPerFrame),
          row.where ?? '',
        ]),
    ),
    ...table(
      ['Waiting in', 'ms a frame', 'Where'],
      'lrl',
      waits.slice(0, printedOthers).map((row) => [row.label, formatMs(row.msPerFrame), row.where ?? '']),
    ),
    ...table(
      ['Other threads, ms a frame', 'Self', 'Total', 'Where'],
      'lrrl',
      onOtherThreads
        .slice(0, printedOthers)
        .map((row) => [
          row.label,
          formatMs(row.selfMsPerFrame),
          formatMs(row.totalMsPerFrame),
          row.where ?? '',
        ]),
    ),
    ...table(
      ['Allocated a frame', 'Self', 'Total', 'Where'],
      'lrrl',
      allocations
        .slice(0, printedOthers)
        .map((row) => [
          row.label,
          formatBytes(row.selfBytesPerFrame),
          formatBytes(row.totalBytesPerFrame),
          row.where ?? '',
        ]),
    ),
  ];
}
