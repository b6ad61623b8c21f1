import { openBrowser } from '../../test/support/browser';
import { framesInAnHour } from '../support/load';
import { bundle } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

export default async function benchChart(): Promise<Row[]> {
  const { page, close } = await openBrowser({ viewport: { width: 1300, height: 1000 } });
  try {
    await page.addScriptTag({ path: await bundle('redraw', 'browser') });
    const [oursMs, peerMs] = await page.evaluate<number[]>(`measure(${framesInAnHour})`);
    return [
      atMost(1 / 3, oursMs / peerMs, '×', {
        what: 'Drawing an hour of 1.62 million frames, with the query',
        ours: amount(oursMs, 'ms'),
        peer: `uPlot ${amount(peerMs, 'ms')}`,
      }),
    ];
  } finally {
    await close();
  }
}
