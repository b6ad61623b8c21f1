import type { Hello } from '../../protocol/messages';
import type { Comparison } from '../frames/compare/comparison';
import type { Sides } from '../frames/compare/side';

/** All that a comparison's page needs. The page keeps it, since its files or its game may be gone after a reload. */
export interface ComparisonMessage {
  type: 'comparison';
  comparison: Comparison;
  /** The same with Before and After the other way round. */
  swapped: Comparison;
  sides: Sides<{ title: string; detail: string }>;
  /** That of the run whose places the links open. */
  hello: Hello;
}
