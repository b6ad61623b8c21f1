import type { Command } from 'commander';
import type { AssessedFigures } from '../frames/session/assess';
import { describeRange } from '../frames/analysis/runs';
import { formatCount, formatFps, formatMs, formatNumber, plural, onThread } from '../frames/format';
import { runAtOnce } from '../frames/sliced';
import type { Input, InputOptions } from '../report/input';
import { openInput } from './openInput';
import { reportOf } from '../report/report';
import { addInputOptions } from './inputOptions';
import { frameTimeChart } from './print/charts';
import { type Part, table, type Text } from './print/document';
import { profileTables } from './print/profileTables';
import { addPrintOptions, type PrintOptions, printResult, type Result } from './print/result';

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .description('print the figures of a capture')
    .argument('<file>', 'a recording, or a capture from another tool')
    .action(async (path: string, options: InputOptions & PrintOptions) => {
      printResult(resultOf(await openInput(path, options)), options);
    });
  addInputOptions(addPrintOptions(command));
}

function resultOf(input: Input): Result {
  const { session, range, path } = input;
  const { json, isBad } = runAtOnce(reportOf(input));
  const { name, format, budgetMs, verdict, runs, zones, causes, streams, stream, warnings } = json;
  const seconds = formatNumber((range.toMs - range.fromMs) / 1000);
  const detail = [
    format,
    `${plural(json.frames, json.hitches === null ? 'sample' : 'frame')} in ${seconds} s`,
    ...(runs.length > 1 ? [describeRange(session, range)] : []),
    `budget ${formatMs(budgetMs)} ms`,
  ];

  const parts: Part[] = [
    { kind: 'title', text: path.endsWith(name) ? path : `${name}: ${path}`, detail: detail.join(' · ') },
    { kind: 'paragraph', text: verdict, style: isBad ? 'bad' : 'bold' },
    ...figureTable(json),
    frameTimeChart(session.timeline, range),
    ...table(
      ['Cause', 'Hitches', 'Lost ms', 'Worst ms', 'Where'],
      'lrrrl',
      causes.some(({ kind }) => kind)
        ? causes.map((row) => [
            row.label,
            formatCount(row.hitches),
            formatMs(row.lostMs),
            formatMs(row.worstMs),
            row.where ?? '',
          ])
        : [],
    ),
    ...profileTables(json),
    ...table(
      ['Zone', 'Frames', 'Mean ms', 'p99 ms', 'Worst ms'],
      'lrrrr',
      zones.map((zone) => [
        onThread(zone.name, zone.thread),
        formatCount(zone.frames),
        ...[zone.meanMs, zone.p99Ms, zone.worstMs].map(formatMs),
      ]),
    ),
    ...table(
      ['Run, for --run', 'Frames', 'Average'],
      'lrr',
      (runs.length > 1 ? runs : []).map((row) => [
        `${row.run}: ${row.name}`,
        formatCount(row.frames),
        `${formatFps(row.averageFps)} FPS`,
      ]),
    ),
    ...table(
      ['Other streams, for --stream', 'Frames'],
      'lr',
      streams.filter(({ id }) => id !== stream).map(({ id, frames }) => [id, formatCount(frames)]),
    ),
  ];
  return { json, parts, warnings };
}

/** A figure that the capture cannot give has no column. */
function figureTable(figures: AssessedFigures): Part[] {
  const fps = (value: number) => `${formatFps(value)} FPS`;
  const ms = (value: number) => `${formatMs(value)} ms`;
  const count = (value: number): Text => ({ text: formatCount(value), style: value > 0 ? 'bad' : 'good' });
  const columns = [
    ['Average', figures.averageFps, fps],
    ['Shown', figures.displayedFps, fps],
    ['1% low', figures.low1PercentFps, fps],
    ['0.1% low', figures.low01PercentFps, fps],
    ['p50', figures.p50Ms, ms],
    ['p95', figures.p95Ms, ms],
    ['p99', figures.p99Ms, ms],
    ['Worst', figures.maxMs, ms],
    ['GPU p50', figures.gpuP50Ms, ms],
    ['Hitches', figures.hitches, count],
  ] as const;
  const known = columns.flatMap(([title, value, format]) =>
    typeof value === 'number' ? [{ title, cell: format(value) }] : [],
  );
  return table(
    known.map(({ title }) => title),
    'r'.repeat(known.length),
    [known.map(({ cell }) => cell)],
  );
}
