import type { CpuNode } from './cpuProfile';

export const maxRememberedFunctions = 4096;

type Ticks = Map<number, number>;

/**
 * V8 counts a function's lines over a whole window, and does not say which sample was on which. This deals them
 * out, and gives the samples of late frames the lines that ran more than they usually do.
 */
export class LineDealer {
  private readonly usual = new Map<string, Ticks>();

  /** A line for each of a node's samples, as far as V8 counted any. */
  deal(node: CpuNode, areLate: readonly boolean[]): (number | undefined)[] {
    const left = ticksOf(node);
    const { url, lineNumber, columnNumber } = node.callFrame;
    const key = `${lineNumber}:${columnNumber}:${url}`;
    const onTime = areLate.filter((isLate) => !isLate).length;
    if (onTime === areLate.length) this.remember(key, left);

    const usual = this.usual.get(key) ?? left;
    const usualTotal = [...usual.values()].reduce((sum, ticks) => sum + ticks, 0);
    const surplus = new Map(
      [...left].map(([line, ticks]) => [line, ticks - (onTime * (usual.get(line) ?? 0)) / usualTotal]),
    );
    const take = (by: Ticks) => {
      const [line] = [...left.keys()].sort((a, b) => (by.get(b) ?? 0) - (by.get(a) ?? 0)) as (
        number | undefined
      )[];
      if (line === undefined) return undefined;
      surplus.set(line, (surplus.get(line) ?? 0) - 1);
      left.set(line, (left.get(line) ?? 0) - 1);
      if (!left.get(line)) left.delete(line);
      return line;
    };
    const lateLines = areLate.map((isLate) => (isLate ? take(surplus) : undefined));
    return areLate.map((isLate, i) => (isLate ? lateLines[i] : take(left)));
  }

  /** Each window counts as much as all those before it. */
  private remember(key: string, ticks: Ticks): void {
    if (!ticks.size) return;
    if (this.usual.size >= maxRememberedFunctions) this.usual.clear();
    const usual = new Map([...(this.usual.get(key) ?? [])].map(([line, count]) => [line, count / 2]));
    for (const [line, count] of ticks) usual.set(line, (usual.get(line) ?? 0) + count);
    this.usual.set(key, usual);
  }
}

/** Newer versions of V8 list a line once for each of its columns. */
function ticksOf({ positionTicks = [] }: CpuNode): Ticks {
  const byLine: Ticks = new Map();
  for (const { line, ticks } of positionTicks) byLine.set(line, (byLine.get(line) ?? 0) + ticks);
  return byLine;
}
