import * as v8 from 'node:v8';

/**
 * V8's profiler, on the game's thread. It samples from a signal and runs no JavaScript. Starting it walks all
 * compiled code, unless it is running already, so each window of samples begins before the last one ends.
 */
export interface Profiler {
  start(): void;
  /** Gives the samples since the last call as JSON, and goes on sampling unless told to stop. */
  handOver(stop: boolean): string;
  /** Called now and then, whether or not it is sampling. Throws if it cannot go on. */
  maintain?(): void;
  close?(): void;
}

interface Handle {
  stop(): string;
}

/** Needs no inspector, so no debugger knows of it. Node 20 and 22 lack it. */
export function builtInProfiler(): Profiler | undefined {
  const { startCpuProfile } = v8 as { startCpuProfile?: () => Handle };
  let running: Handle | undefined;
  return (
    startCpuProfile && {
      start: () => (running = startCpuProfile()),
      handOver(stop) {
        const finished = running;
        running = stop ? undefined : startCpuProfile();
        return finished?.stop() ?? '';
      },
    }
  );
}
