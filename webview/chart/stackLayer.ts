import { parts } from '../../src/frames/account/parts';
import type { AccountStack } from '../../src/panel/messages';
import { drawColumns, fill, type Drawing, yOf } from './drawing';

/** Idle time is what a game has to spare, so it is on top, and has no colour. */
const stacked = parts.filter((part) => part !== 'idle');

/** Fills each column with the parts of the account, up to the height of its frames. */
export function drawStack(drawing: Drawing, stack: AccountStack): void {
  const { frames, range } = drawing.view;
  const count = frames.max.length;
  const columnMs = (range.toMs - range.fromMs) / count;
  let account: Float32Array | undefined;
  const columns = Array.from({ length: count }, (_, column) => {
    // The account is worked out less often than the chart, whose newest columns keep the latest shares.
    account = accountAt(stack, range.fromMs + (column + 0.5) * columnMs) ?? account;
    const sumMs = account?.reduce((sum, ms) => sum + ms) ?? NaN;
    const scale = Math.min(Math.max(sumMs, frames.min[column]), frames.max[column]) / sumMs;
    return { account, scale, topMs: 0 };
  });
  for (const part of stacked) {
    const at = parts.indexOf(part);
    fill(drawing, drawing.theme[part], part === 'unknown' ? 0.25 : 0.6);
    drawColumns(drawing, count, (i) => {
      const column = columns[i];
      const bottomMs = column.topMs;
      column.topMs += (column.account?.[at] ?? NaN) * column.scale;
      return [yOf(drawing, column.topMs), yOf(drawing, bottomMs)];
    });
  }
}

function accountAt({ fromMs, stepMs, partsMs }: AccountStack, ms: number): Float32Array | undefined {
  const step = Math.max(Math.floor((ms - fromMs) / stepMs), 0);
  const account = partsMs.subarray(step * parts.length, (step + 1) * parts.length);
  return account.some(Boolean) ? account : undefined;
}
