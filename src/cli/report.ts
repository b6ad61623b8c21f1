import type { Command } from 'commander';
import { parts } from '../frames/account/parts';
import { isLasting } from '../frames/account/slowDowns';
import type { Finding } from '../frames/findings/finding';
import type { AssessedFigures, Assessment } from '../frames/session/assess';
import { describeRange } from '../frames/analysis/runs';
import {
  formatCount,
  formatFps,
  formatMs,
  formatNumber,
  formatPercent,
  plural,
  onThread,
} from '../frames/format';
import { runAtOnce } from '../frames/sliced';
import type { Input, InputOptions } from '../report/input';
import { openInput } from './openInput';
import { reportOf } from '../report/report';
import { addInputOptions } from './inputOptions';
import { frameTimeChart } from './print/charts';
import { type Section, table, type Text } from './print/document';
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
    `${plural(json.frames, json.hitches === null ? 'row' : 'frame')} in ${seconds} s`,
    ...(runs.length > 1 ? [describeRange(session, range)] : []),
    `budget ${formatMs(budgetMs)} ms`,
  ];

  const sections: Section[] = [
    { kind: 'title', text: path.endsWith(name) ? path : `${name}: ${path}`, detail: detail.join(' · ') },
    { kind: 'paragraph', text: verdict, style: isBad ? 'bad' : 'bold' },
    ...findingLines(json.findings),
    ...figureTable(json),
    ...accountTable(json.account),
    frameTimeChart(session.timeline, range),
    ...table(
      ['Cause', 'Hitches', 'Lost ms', 'Worst ms', 'Where'],
      'lrrrl',
      causes.some(({ kind }) => kind)
        ? causes.map((row) => [
            row.label,
            isLasting(row)
              ? `${formatCount(row.hitches)}, in ${plural(row.events, 'lasting slow-down')}`
              : formatCount(row.hitches),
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
  return { json, sections, warnings };
}

/** The verdict has the first finding's text already, so its row has only its share and its whole path. */
function findingLines(findings: Pick<Finding, 'text' | 'where' | 'percent'>[]): Section[] {
  return findings.flatMap(({ text, where, percent }, at): Section[] => {
    const share =
      percent > 0 && findings.length > 1 ? [`${formatPercent(percent)}% of the time over budget`] : [];
    const note = [...share, ...(where ? [where] : [])].join(' · ');
    return [
      ...(at > 0 ? [{ kind: 'paragraph', text: `Also: ${text}` } as const] : []),
      ...(note ? [{ kind: 'paragraph', text: note, style: 'dim' } as const] : []),
    ];
  });
}

/** A part that took no time has no column, and a capture that says nothing of its frames' time has no table. */
function accountTable(account: Assessment['account']): Section[] {
  const shown = parts.filter((part) => account && Math.max(account.all[part], account.slow[part]) >= 0.005);
  if (!account || shown.every((part) => part === 'unknown')) return [];
  const rows = [
    ['All frames', account.all],
    ['Slow frames', account.slow],
  ] as const;
  return table(
    ['ms a frame', ...shown],
    `l${'r'.repeat(shown.length)}`,
    rows
      .filter(([, times]) => shown.some((part) => times[part] > 0))
      .map(([title, times]) => [title, ...shown.map((part) => formatMs(times[part]))]),
  );
}

/** A figure that the capture cannot give has no column. */
function figureTable(figures: AssessedFigures): Section[] {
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
