import type { Command } from 'commander';
import { assess, type AssessedFigures, type Assessment } from '../frames/analysis/assess';
import { type CauseGroup, groupByCause } from '../frames/analysis/causes';
import { describeFreeze } from '../frames/analysis/freezes';
import { whereOf } from '../frames/analysis/functions';
import { profileRowsOf } from '../frames/analysis/profile/rows';
import { describeRange, runRowsOf } from '../frames/analysis/runs';
import { formatCount, formatFps, formatMs, formatNumber, plural, onThread } from '../frames/format';
import { zoneRowsOf } from '../frames/analysis/zones';
import { runAtOnce } from '../frames/sliced';
import { addInputOptions, type Input, type InputOptions, measuredOf, openInput } from './input';
import { frameTimeChart } from './print/charts';
import { type Part, table, type Text } from './print/document';
import { addPrintOptions, type PrintOptions, printResult, type Result } from './print/result';

const printedFunctions = 10;

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .description('print the figures of a capture')
    .argument('<file>', 'a recording, or a capture from another tool')
    .action(async (path: string, options: InputOptions & PrintOptions) => {
      printResult(reportOf(await openInput(path, options)), options);
    });
  addInputOptions(addPrintOptions(command));
}

function reportOf(input: Input): Result {
  const { session, range, path, format, streams, stream } = input;
  const assessment = assess(session, range);
  const { figures, budgetMs, freeze, warnings } = assessment;
  const { name } = (session.runAt(range.toMs) ?? session).hello;
  const verdict = headline(assessment);
  const runs = runRowsOf(session);
  const measured = measuredOf(input);
  const zones = zoneRowsOf(session, range);
  const causes = groupByCause(session.causes.in(range)).map(causeRow);
  const profile = runAtOnce(profileRowsOf(session, range));
  const seconds = formatNumber((range.toMs - range.fromMs) / 1000);
  const detail = [
    format,
    `${plural(figures.frames, figures.hitches === null ? 'sample' : 'frame')} in ${seconds} s`,
    ...(runs.length > 1 ? [describeRange(session, range)] : []),
    `budget ${formatMs(budgetMs)} ms`,
  ];

  const parts: Part[] = [
    { kind: 'title', text: path.endsWith(name) ? path : `${name}: ${path}`, detail: detail.join(' · ') },
    { kind: 'paragraph', ...verdict },
    ...figureTable(figures),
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
    ...table(
      ['Function, ms a frame', 'Self', 'Total', 'Where'],
      'lrrl',
      profile
        .slice(0, printedFunctions)
        .map((row) => [
          row.label,
          formatMs(row.selfMsPerFrame),
          formatMs(row.totalMsPerFrame),
          row.where ?? '',
        ]),
    ),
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
  return {
    json: {
      ...withWarnings(figures, warnings),
      ...{
        verdict: verdict.text,
        freeze: freeze && { ...freeze, site: undefined },
        name,
        format,
        budgetMs,
        measured,
        runs,
      },
      ...{ zones, causes, profile, stream, streams },
    },
    parts,
    warnings,
  };
}

/** The keys of the first release keep their places. */
function withWarnings(
  { slowPercent, bound, gpuP50Ms, displayedFps, ...first }: AssessedFigures,
  warnings: string[],
) {
  return { ...first, warnings, slowPercent, bound, gpuP50Ms, displayedFps };
}

function headline({ verdict: { text, isOver }, freeze }: Assessment): Text {
  if (freeze)
    return {
      text: `${describeFreeze(freeze)} Until then: ${text[0].toLowerCase()}${text.slice(1)}`,
      style: 'bad',
    };
  return { text, style: isOver ? 'bad' : 'bold' };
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

function causeRow({ label, cause, hitches, lostMs, worstMs }: CauseGroup) {
  return { label, kind: cause?.kind, where: whereOf(cause?.site), hitches, lostMs, worstMs };
}
