export const exitCodes = { success: 0, missedBudget: 1, badInput: 2 } as const;

/** A request that cannot be carried out as it was typed. The message says what to change. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
