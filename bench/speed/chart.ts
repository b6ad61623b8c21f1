import { openBrowser } from '../../test/support/browser';
import { framesInAnHour } from '../support/load';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const framesInAMinute = framesInAnHour / 60;

export default async function benchChart(): Promise<Row[]> {
  const { page, close } = await openBrowser({ viewport: { width: 1300, height: 1000 } });
  try {
    await page.addScriptTag({ path: await bundle('redraw', 'browser') });
    const [fewMs, manyMs, peerMs] = await page.evaluate<number[]>(
      `measure(${framesInAMinute}, ${framesInAnHour})`,
    );
    const ours = amount(manyMs, 'ms');
    return [
      atMost(1 / 3, manyMs / peerMs, '×', {
        what: 'Query and redraw of 1.62 million frames',
        ours,
        peer: `uPlot ${amount(peerMs, 'ms')}`,
      }),
      atMost(1.5, manyMs / fewMs, '×', {
        what: 'The same, against 27,000 frames',
        ours,
        peer: `ours ${amount(fewMs, 'ms')}`,
      }),
    ];
  } finally {
    await close();
  }
}
