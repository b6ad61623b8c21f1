/** What this runtime allows a game's thread to be asked. */
import { createRequire } from 'node:module';
import * as v8 from 'node:v8';
import { isMainThread } from 'node:worker_threads';

export type InspectorModule = typeof import('node:inspector');

/** Why the game's thread cannot be sampled, if it cannot. */
export function whyNoSamples(): string | undefined {
  // The profiler of these versions is the inspector's, which it shares with coverage.
  const disturbsCoverage = !('startCpuProfile' in v8);
  return (
    whyNoInspector() ??
    (disturbsCoverage && measuresCoverage()
      ? 'This version of Node gives no stack samples while it measures code coverage (NODE_V8_COVERAGE).'
      : undefined)
  );
}

export function whyNoInspector(): string | undefined {
  if (process.versions.bun) return 'Bun gives no stack samples.';
  if (process.versions.deno) return 'Deno gives no stack samples.';
  // Connecting to the inspector would abort the process.
  if ('permission' in process && process.permission)
    return "Node's permission model does not allow stack samples.";
  if (!isMainThread) return 'Only the main thread gives stack samples, and this game runs in a worker.';
  return process.features.inspector ? undefined : 'This Node was built without its inspector.';
}

/** A plain import would throw in a Node that was built without it. */
export function loadInspector(): InspectorModule {
  return createRequire(process.execPath)('node:inspector') as InspectorModule;
}

export function measuresCoverage(): boolean {
  return !!process.env.NODE_V8_COVERAGE;
}

/** Whether Node itself has a session with the profiler, which in Node 20 prints each console profile that it hears of. */
export function isProfiledByNode(): boolean {
  return `${process.execArgv.join()}${process.env.NODE_OPTIONS}`.includes('--cpu-prof');
}
