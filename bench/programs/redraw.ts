import uPlot from 'uplot';
import { chartView } from '../../src/panel/chartView';
import { margins, Plot } from '../../webview/chart/plot';
import { readTheme } from '../../webview/chart/theme';
import { gameFrames, sessionOf } from '../support/load';
import { median } from '../support/numbers';

const size = { width: 1200, height: 300 };
const rounds = 200;

/** Draws the range that begins at `fromMs`, and gives the canvas. */
type Redraw = (fromMs: number, toMs: number) => Promise<CanvasRenderingContext2D>;

/** The query, the copy that stands for its way to the panel, and the drawing. */
function ours(count: number): Redraw {
  const subject = { session: sessionOf(gameFrames(count, false)), isLive: true };
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const plot = new Plot(canvas, readTheme());
  const columns = size.width - margins.left - margins.right;
  plot.resize(size.width, size.height);
  return async (fromMs, toMs) => {
    const pinned = { fromMs, toMs };
    plot.draw(
      structuredClone(chartView(subject, { columns, pinned, windowMs: 'run', tab: 'hitches', plotted: [] })),
      { peaks: [], slowDowns: [] },
    );
    return canvas.getContext('2d')!;
  };
}

function peer(count: number): Redraw {
  const frames = [...gameFrames(count, false)];
  const data = [0, 1].map((field) => Float64Array.from(frames, (frame) => Number(frame[field]) / 1e6));
  const options = { ...size, scales: { x: { time: false } }, series: [{}, { stroke: 'blue' }] };
  const plot = new uPlot(options, data as uPlot.AlignedData, document.body);
  return async (min, max) => {
    plot.batch(() => plot.setScale('x', { min, max }));
    return plot.ctx;
  };
}

/** The median of each contestant, in ms. They take turns, and the range moves a little each time. */
async function measure(count: number): Promise<number[]> {
  const contestants = [ours(count), peer(count)];
  const timesMs = contestants.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [who, redraw] of contestants.entries()) {
      await new Promise(requestAnimationFrame);
      const startMs = performance.now();
      // A canvas only queues its drawing until a pixel is asked for.
      (await redraw(round, (1000 * count) / 450 + round)).getImageData(0, 0, 1, 1);
      timesMs[who].push(performance.now() - startMs);
    }
  }
  return timesMs.map(median);
}

Object.assign(globalThis, { measure });
