import type { Site } from '../../../protocol/messages';
import type { Part } from '../account/parts';

/** A part of the account, or a pattern that no single frame shows. */
export type FindingKind = Exclude<Part, 'idle'> | 'growth' | 'repeats' | 'pacing' | 'cap';

/** One reason why a game misses its budget, or soon will. */
export interface Finding {
  kind: FindingKind;
  /** It can be read alone. Where there is a `site`, it holds that site's `shortPlaceOf`. */
  text: string;
  /** The function or zone that it names. */
  label?: string;
  /** As `file:line`. */
  where?: string;
  /** Its share of the time over budget. */
  percent: number;
  site?: Site;
  /** Set if sampling allocations would say more. */
  needsAllocations?: boolean;
}

/** What the file of one kind says. Ranking adds the rest. */
export type Statement = Omit<Finding, 'percent' | 'where'>;
