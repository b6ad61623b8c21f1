import { writeFile } from 'node:fs/promises';
import { seededRandom } from '../../src/frames/compare/random';

const header =
  'Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,AllowsTearing,PresentMode,Dropped,' +
  'TimeInSeconds,MsBetweenPresents,MsBetweenDisplayChange,MsInPresentAPI,MsUntilRenderComplete,MsUntilDisplayed\r\n';

/** A game with a rare hitch, interleaved with the compositor. Short 1.x rows are the hard case: most frames per MB. */
export function writePresentMon(path: string, bytes: number): Promise<void> {
  return writeFile(path, presentMonText(bytes));
}

function* presentMonText(bytes: number): Generator<string> {
  const random = seededRandom(1);
  let [clockMs, composedMs, text] = [0, 0, header];
  const add = (stream: string, frameMs: number) => {
    const times = [frameMs, frameMs, random(), 2 * random(), 2 + random()].map((ms) => ms.toFixed(3));
    text += `${stream},DXGI,0,0,1,Hardware: Independent Flip,0,${(clockMs / 1000).toFixed(6)},${times.join()}\r\n`;
  };
  for (; bytes > 0; text = '') {
    while (text.length < 1 << 20) {
      const frameMs = random() < 0.001 ? 40 : 2 + Math.round(1000 * random()) / 1000;
      clockMs += frameMs;
      add('Game.exe,9208,0x00000259DAE0BCF0', frameMs);
      if (clockMs < composedMs + 16) continue;
      add('dwm.exe,1268,0x00000224B280A1C0', clockMs - composedMs);
      composedMs = clockMs;
    }
    bytes -= text.length;
    yield text;
  }
}
