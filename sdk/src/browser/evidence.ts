import type { PageEvidence, ProfilerTrace, RelayMessage, ScriptTiming } from '../protocol/page';

declare class Profiler extends EventTarget {
  constructor(options: { sampleInterval: number; maxBufferSize: number });
  stop(): Promise<ProfilerTrace>;
}

/** Ten seconds. The trace is built on the game's thread, so it is kept short. */
const maxBufferSize = 1000;

/**
 * Gathers what Chromium can tell of slow frames while a viewer asks for it. The relay picks the frames and
 * makes sense of the evidence, which keeps that work out of the game.
 */
export function gatherEvidence(send: (evidence: PageEvidence) => void): (request: RelayMessage) => void {
  let profiler: Profiler | undefined;
  let observer: PerformanceObserver | undefined;

  const restart = (on: boolean, report?: boolean) => {
    const finished = profiler;
    profiler = undefined;
    observer?.disconnect();
    try {
      // The next begins before the last ends, since starting from none is slow.
      if (on) {
        profiler = new Profiler({ sampleInterval: 10, maxBufferSize });
        profiler.addEventListener('samplebufferfull', () => restart(true));
      }
    } catch {
      // Another browser, or a page served without `Document-Policy: js-profiling`.
      const type = 'long-animation-frame';
      if (PerformanceObserver.supportedEntryTypes.includes(type)) {
        observer = new PerformanceObserver((list) => {
          const entries = list.getEntries() as unknown as { scripts: ScriptTiming[] }[];
          send({ type: 'scripts', scripts: entries.flatMap((entry) => entry.scripts) });
        });
        observer.observe({ type });
      }
    }
    finished?.stop().then((trace) => report && send({ type: 'trace', trace }), Boolean);
  };

  return (request) => {
    if (request.type === 'sample') restart(request.on);
    else if (profiler) restart(true, true);
  };
}
