import type { clockWarnings, Warning } from './clockWarnings';

/**
 * The warnings which say that a viewer has corrected the frames after them, or has given up checking them. Each has
 * the opening of its text in recordings that were made before warnings had codes, so those openings never change.
 */
const corrections = {
  work: 'The durations fill only part of the time,',
  smoothed: 'The stated frame times disagree with the clock,',
  outrun: 'The stated frame times add up to more than the clock shows,',
  stillStamps: 'The start times stand still,',
  stillAndFixed: "The game's clock stood still, as it does under fake timers, and every frame",
} satisfies Partial<Record<keyof typeof clockWarnings, string>>;

export function isCorrection({ code, message }: Warning): boolean {
  if (code !== undefined) return Object.hasOwn(corrections, code);
  return Object.values(corrections).some((opening) => message.startsWith(opening));
}
