/** A game that was started here is in a process group of its own, and hears of none of these. */
const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** The handlers stay to the end: a second Ctrl+C must not leave a game running, or the work unfinished. */
export function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => stopSignals.forEach((name) => process.on(name, resolve)));
}
