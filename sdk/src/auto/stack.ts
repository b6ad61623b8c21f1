/** The text of the current stack. The page's own hook and limit play no part in it, and are left as they were. */
export function takeStack(depth: number): string {
  const errors = Error as { stackTraceLimit?: number; prepareStackTrace?: unknown };
  const { stackTraceLimit, prepareStackTrace } = errors;
  try {
    if (stackTraceLimit !== undefined) errors.stackTraceLimit = depth;
    if (prepareStackTrace) errors.prepareStackTrace = undefined;
    return String(Error().stack);
  } catch {
    // The page has frozen `Error`.
    return ' ';
  } finally {
    if (stackTraceLimit !== undefined) Reflect.set(errors, 'stackTraceLimit', stackTraceLimit);
    if (prepareStackTrace) Reflect.set(errors, 'prepareStackTrace', prepareStackTrace);
  }
}
