/** The editor keeps every line of its log, so a game must not be able to add lines without limit. */
export const maxLogLinesPerMinute = 100;

export function limitedLog(write: (message: string) => void): (message: string) => void {
  let sinceMs = -Infinity;
  let lines = 0;
  return (message) => {
    const nowMs = performance.now();
    if (nowMs - sinceMs >= 60_000) [sinceMs, lines] = [nowMs, 0];
    if (++lines <= maxLogLinesPerMinute) write(message);
    if (lines === maxLogLinesPerMinute)
      write('Nothing more is logged for a minute. The panel goes on counting.');
  };
}
