import { figuresOf } from '../../src/frames/analysis/figures';
import { chartView } from '../../src/panel/chartView';
import type { Tab, ViewRequest } from '../../src/panel/messages';
import { summarise } from '../../src/panel/summary';
import { warmUp } from '../../src/panel/warmUp';
import { main } from '../support/child';
import { framesInAnHour, gameFrames, sessionOf } from '../support/load';
import { timeMs } from '../support/numbers';

export interface WholeRun {
  isExact: boolean;
  sortMs: number;
  /** The first of each kind of step, and those that lead up to it, as when a file has just been opened. */
  firstStepsMs: number[];
  stepsMs: number[];
}

const tabs: Tab[] = ['hitches', 'distribution', 'zones', 'counters', 'controls'];
const warmUpRounds = 3;
const rounds = 20;

/** Every step that the panel can ask of the host, over an hour with ten zones a frame. */
main((): WholeRun => {
  const session = sessionOf(gameFrames(framesInAnHour, true));
  const subject = { session, isLive: true };
  const [warmUpsMs, stepsMs]: number[][] = [[], []];
  for (let round = 0; round < warmUpRounds + rounds; round++) {
    for (const tab of tabs) {
      const request: ViewRequest = { columns: 1200, windowMs: 'run', tab, plotted: [] };
      for (const steps = warmUp(subject, request); round === 0;) {
        let isDone: boolean | undefined;
        warmUpsMs.push(timeMs(() => (isDone = steps.next().done)));
        if (isDone) break;
      }
      stepsMs.push(
        timeMs(() => summarise(subject, request)),
        timeMs(() => chartView(subject, request)),
      );
    }
  }

  const sorted = Float64Array.from(gameFrames(framesInAnHour, true), ([, duration]) => duration / 1e6);
  const sortMs = timeMs(() => sorted.sort());
  const atPercent = (percent: number) => sorted[Math.ceil((sorted.length * percent) / 100) - 1];
  const fpsOfSlowest = (count: number) => (1000 * count) / sorted.slice(-count).reduce((a, b) => a + b);
  const figures = figuresOf(session.timeline, session.all);
  const pairs = [
    [figures.frames, sorted.length],
    [figures.p50Ms, atPercent(50)],
    [figures.p95Ms, atPercent(95)],
    [figures.p99Ms, atPercent(99)],
    [figures.maxMs, atPercent(100)],
    [figures.averageFps, fpsOfSlowest(sorted.length)],
    [figures.low1PercentFps, fpsOfSlowest(sorted.length / 100)],
    [figures.low01PercentFps, fpsOfSlowest(sorted.length / 1000)],
  ];
  // Sums differ in their last digits with the order of their terms.
  const isExact = pairs.every(([ours, naive]) => Math.abs(ours / naive - 1) < 1e-9);
  const stepsPerRound = 2 * tabs.length;
  return {
    isExact,
    sortMs,
    firstStepsMs: [...warmUpsMs, ...stepsMs.slice(0, stepsPerRound)],
    stepsMs: stepsMs.slice(warmUpRounds * stepsPerRound),
  };
});
