import * as vscode from 'vscode';
import type { DebuggerStops } from '../liveGame/debuggerStops';

const resumingRequests = new Set([
  'continue',
  'next',
  'stepIn',
  'stepOut',
  'restart',
  'disconnect',
  'terminate',
]);

/** Tells `stops` whenever a debugger in this window stops or resumes its program. */
export function trackDebuggers(stops: DebuggerStops): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory('*', {
    createDebugAdapterTracker: () => ({
      onDidSendMessage({ event }: { event?: string }) {
        if (event === 'stopped') stops.stop();
        if (event === 'continued') stops.resume();
      },
      onWillReceiveMessage({ command = '' }: { command?: string }) {
        if (resumingRequests.has(command)) stops.resume();
      },
      onWillStopSession: () => stops.resume(),
    }),
  });
}
