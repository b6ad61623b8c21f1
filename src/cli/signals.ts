/** A game that was started here is in a process group of its own, and hears of none of these. */
const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Resolves when the user asks us to stop. The handlers stay to the end: a second Ctrl+C must not leave a game
 * running, or the work unfinished.
 */
export function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const name of stopSignals) process.on(name, resolve);
    // The editor closes its channel to us instead, since Windows has no signal that a process can handle.
    process.on('disconnect', resolve).channel?.unref();
  });
}
