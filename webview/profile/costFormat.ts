import { formatBytes, formatMs, signed } from '../../src/frames/format';
import type { ProfileRequest } from '../../src/panel/profileMessages';

/** How the costs of one profile are written. */
export interface CostFormat {
  heading: string;
  /** Under `heading`, which may have given the unit. */
  inTable(cost: number): string;
  withUnit(cost: number): string;
}

export function costFormatOf({ source, frames }: ProfileRequest): CostFormat {
  if (source === 'allocations')
    return { heading: 'Function, allocated a frame', inTable: formatBytes, withUnit: formatBytes };
  const inTable = (ms: number) => (frames === 'extra' ? signed(ms, formatMs) : formatMs(ms));
  return { heading: 'Function, ms a frame', inTable, withUnit: (ms) => `${inTable(ms)} ms` };
}
