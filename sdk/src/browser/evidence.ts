import type { LocalEvidence, ProfilerTrace, ScriptTiming } from '../../../protocol/page';

interface SelfProfiler extends EventTarget {
  stop(): Promise<ProfilerTrace>;
}

declare const Profiler: new (options: { sampleInterval: number; maxBufferSize: number }) => SelfProfiler;

/** Ten seconds of samples. The trace is built on the game's thread, so it is kept short. */
const maxBufferSize = 1000;

/**
 * Runs Chromium's profiler and watches its long animation frames. The function that this returns sends the trace so
 * far, and then goes on sampling or stops.
 */
export function gatherEvidence(send: (evidence: LocalEvidence) => void): (on: boolean) => void {
  const type = 'long-animation-frame';
  let profiler: SelfProfiler | undefined;
  const observer = new PerformanceObserver((list) => {
    const entries = list.getEntries() as unknown as { scripts: ScriptTiming[] }[];
    send({ type: 'scripts', scripts: entries.flatMap((entry) => entry.scripts) });
  });

  const sample = (on: boolean) => {
    const finished = profiler;
    profiler = undefined;
    if (on) {
      try {
        // The next profiler starts before the last one stops, since a start with none running is slow.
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
