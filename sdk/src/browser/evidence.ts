import type { Evidence, ProfilerTrace, ScriptTiming } from '../../../protocol/page';

declare class Profiler extends EventTarget {
  constructor(options: { sampleInterval: number; maxBufferSize: number });
  stop(): Promise<ProfilerTrace>;
}

/** Ten seconds. The trace is built on the game's thread, so it is kept short. */
const maxBufferSize = 1000;

/**
 * Gathers what Chromium can tell of slow frames. The function that it returns hands in the trace so far, and
 * goes on or stops. The relay picks the frames and makes sense of the evidence.
 */
export function gatherEvidence(send: (evidence: Evidence) => void): (on: boolean) => void {
  const type = 'long-animation-frame';
  let profiler: Profiler | undefined;
  const observer = new PerformanceObserver((list) => {
    const entries = list.getEntries() as unknown as { scripts: ScriptTiming[] }[];
    send({ type: 'scripts', scripts: entries.flatMap((entry) => entry.scripts) });
  });

  const sample = (on: boolean) => {
    const finished = profiler;
    profiler = undefined;
    if (on) {
      try {
        // The next begins before the last ends, since starting from none is slow.
        const next = (profiler = new Profiler({ sampleInterval: 10, maxBufferSize }));
        next.addEventListener('samplebufferfull', () => profiler === next && sample(true));
      } catch {
        // Another browser, a worker, or a page served without `Document-Policy: js-profiling`.
      }
      send({ type: 'profiler', on: !!profiler });
      if (PerformanceObserver.supportedEntryTypes.includes(type)) observer.observe({ type });
    } else {
      observer.disconnect();
    }
    finished?.stop().then((trace) => send({ type: 'trace', trace }), Boolean);
  };
  return sample;
}
