import type { Command } from 'commander';
import { type CauseGroup, groupByCause } from '../frames/analysis/causes';
import { type Figures, figuresOf } from '../frames/analysis/figures';
import { formatCount, formatFps, formatMs, formatNumber, plural, onThread } from '../frames/format';
import { zoneRowsOf } from '../frames/analysis/zones';
import { addInputOptions, type Input, type InputOptions, openInput } from './input';
import { frameTimeChart } from './print/charts';
import { type Part, table } from './print/document';
import { addPrintOptions, type PrintOptions, printResult, type Result } from './print/result';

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
  const { warnings, budgetMs } = session;
  const { name } = session.hello;
  const figures = figuresOf(session.timeline, range);
  const zones = zoneRowsOf(session, range);
  const causes = groupByCause(session.causes.in(range)).map(causeRow);
  const seconds = formatNumber((range.toMs - range.fromMs) / 1000);
  const detail = [
    format,
    `${plural(figures.frames, 'frame')} in ${seconds} s`,
    `budget ${formatMs(budgetMs)} ms`,
  ];

  const parts: Part[] = [
    { kind: 'title', text: path.endsWith(name) ? path : `${name}: ${path}`, detail: detail.join(' · ') },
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
      ['Zone', 'Frames', 'Mean ms', 'p99 ms', 'Worst ms'],
      'lrrrr',
      zones.map((zone) => [
        onThread(zone.name, zone.thread),
        formatCount(zone.frames),
        ...[zone.meanMs, zone.p99Ms, zone.worstMs].map(formatMs),
      ]),
    ),
    ...table(
      ['Other streams, for --stream', 'Frames'],
      'lr',
      streams.filter(({ id }) => id !== stream).map(({ id, frames }) => [id, formatCount(frames)]),
    ),
  ];
  return {
    json: { ...figures, warnings, name, format, budgetMs, zones, causes, stream, streams },
    parts,
    warnings,
  };
}

function figureTable(figures: Figures): Part[] {
  const fps = [figures.averageFps, figures.low1PercentFps, figures.low01PercentFps];
  const ms = [figures.p50Ms, figures.p95Ms, figures.p99Ms, figures.maxMs];
  return table(['Average', '1% low', '0.1% low', 'p50', 'p95', 'p99', 'Worst', 'Hitches'], 'rrrrrrrr', [
    [
      ...fps.map((value) => `${formatFps(value)} FPS`),
      ...ms.map((value) => `${formatMs(value)} ms`),
      { text: formatCount(figures.hitches), style: figures.hitches > 0 ? 'bad' : 'good' },
    ],
  ]);
}

function causeRow({ label, cause, hitches, lostMs, worstMs }: CauseGroup) {
  const where = cause?.site?.url ? `${cause.site.url}:${cause.site.line}` : undefined;
  return { label, kind: cause?.kind, where, hitches, lostMs, worstMs };
}
