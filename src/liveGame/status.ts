import type { Site } from '../../protocol/messages';
import type { History } from '../frames/history/history';

export type Status =
  | { state: 'stopped' }
  | { state: 'searching'; where: string; problems: string[] }
  | { state: 'live' | 'waiting' | 'paused' | 'debugger'; name: string }
  | { state: 'frozen'; name: string; durationMs: number; calls: Site[] }
  | { state: 'file'; name: string; format: string };

/** After this long without a frame, the figures are no longer live. */
const staleAfterMs = 1500;

export function searchStatus(host: string, ports: readonly number[], problems: Iterable<string>): Status {
  const which = ports.length > 1 ? `ports ${ports[0]} to ${ports.at(-1)}` : `port ${ports[0]}`;
  return { state: 'searching', where: `${host}, ${which}`, problems: [...new Set(problems)] };
}

/** The status of a game that is connected. `silentMs` is the time since a frame last arrived. */
export function gameStatus(history: History, silentMs: number, isDebuggerStopped: boolean): Status {
  const { timeline, freeze, openGap } = history;
  const { name } = history.hello;
  const lastFrameMs = timeline.length ? timeline.durationAt(timeline.endIndex - 1) : 0;
  const isStale = silentMs > staleAfterMs + Math.min(lastFrameMs, staleAfterMs);
  if (openGap === 'debugger' || (isDebuggerStopped && (isStale || freeze)))
    return { state: 'debugger', name };
  if (freeze) return { state: 'frozen', name, ...freeze };
  if (openGap === 'pause') return { state: 'paused', name };
  return { state: isStale ? 'waiting' : 'live', name };
}
