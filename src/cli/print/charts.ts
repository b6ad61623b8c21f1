import { Columns } from '../../frames/analysis/columns';
import type { Comparison } from '../../frames/compare/comparison';
import { formatClock, formatMs } from '../../frames/format';
import type { Timeline } from '../../frames/history/timeline';
import type { Range } from '../../frames/range';
import type { Section, Text } from './document';

const chartColumns = 64;
const chartRows = 6;
const barColumns = 48;
const shownPercents = [50, 90, 99, 99.9];

/** The slowest frame under each column, so that one bad frame in a million shows. */
export function frameTimeChart(timeline: Timeline, range: Range): Section {
  const columns = new Columns(timeline, range, chartColumns);
  const worstMs = [...columns.band((page) => page.durations).max];
  const hitches = [...columns.hitches()];
  const topMs = Math.max(...worstMs.filter((ms) => ms > 0), Number.MIN_VALUE);
  const labels = new Map([
    [chartRows - 1, formatMs(topMs)],
    [chartRows / 2 - 1, formatMs(topMs / 2)],
  ]);
  const margin = Math.max(...[...labels.values()].map((label) => label.length));
  const axis = (label: string, tick: string): Text => ({
    text: `${label.padStart(margin)} ${tick}`,
    style: 'dim',
  });

  const lines = Array.from({ length: chartRows }, (_, fromTop): Text[] => {
    const row = chartRows - 1 - fromTop;
    const cells = worstMs.map((ms, column): Text => {
      const eighths = Number.isNaN(ms) ? 0 : Math.max(1, Math.round((8 * chartRows * ms) / topMs));
      const text = ' ▁▂▃▄▅▆▇█'[Math.min(Math.max(eighths - 8 * row, 0), 8)];
      return text === ' ' ? { text } : { text, style: hitches[column] ? 'bad' : 'chart' };
    });
    return [axis(labels.get(row) ?? '', labels.has(row) ? '┤' : '│'), ...cells];
  });
  const decimals = range.toMs - range.fromMs < 10_000 ? 1 : 0;
  const [from, to] = [formatClock(range.fromMs, decimals), formatClock(range.toMs, decimals)];
  lines.push(
    [
      axis('0', '└'),
      ...hitches.map((hitch): Text => (hitch ? { text: '▲', style: 'bad' } : { text: '─', style: 'dim' })),
    ],
    [axis('', ' '), { text: from + to.padStart(chartColumns - from.length), style: 'dim' }],
  );
  return { kind: 'chart', title: `Frame time, ms${hitches.includes(1) ? ' (▲ hitch)' : ''}`, lines };
}

/** A pair of bars at each of a few points along the two percentile curves. */
export function percentileChart({ percents, beforeMs, afterMs }: Comparison['percentiles']): Section {
  const points = shownPercents.map((percent) => percents.indexOf(percent));
  const topMs = Math.max(...points.flatMap((point) => [beforeMs[point], afterMs[point]]), Number.MIN_VALUE);
  const bar = (label: string, fill: string, ms: number, style: Text['style']): Text[] => [
    { text: label.padEnd(14) },
    { text: fill.repeat(Math.max(1, Math.round((barColumns * ms) / topMs))), style },
    { text: ` ${formatMs(ms)}` },
  ];
  const lines = points.flatMap((point) => [
    bar(`${`p${percents[point]}`.padEnd(7)}before`, '░', beforeMs[point], 'dim'),
    bar(`${''.padEnd(7)}after`, '█', afterMs[point], 'chart'),
  ]);
  return { kind: 'chart', title: 'Frame time by percentile, ms', lines };
}
