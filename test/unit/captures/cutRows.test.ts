import assert from 'node:assert/strict';
import { test } from 'node:test';
import { frameTimes, openContent } from '../../support/captures';
import { repeat } from '../../support/streams';

const frameMs = (i) => 16.125 + (i % 4) / 4;
const endMs = (i) => repeat(i + 1, frameMs).reduce((sum, ms) => sum + ms);
const table = (header, rowOf) => [header, ...repeat(90, rowOf)];
const second = (i) =>
  `01-02-2024 10:${String(Math.floor(i / 60)).padStart(2, '0')}:${String(i % 60).padStart(2, '0')}`;

const formats = {
  MangoHud: table('fps,frametime,cpu_load,elapsed', (i) => `61.5,${frameMs(i)},8.9,${1e6 * endMs(i)}`),
  PresentMon: table(
    'Application,ProcessID,SwapChainAddress,TimeInSeconds,MsBetweenPresents',
    (i) => `kart.exe,12,0xA,${(endMs(i) / 1000).toFixed(6)},${frameMs(i).toFixed(3)}`,
  ),
  'PresentMon with the name last': table(
    'ProcessID,MsBetweenPresents,Application',
    (i) => `12,${frameMs(i)},kart.exe`,
  ),
  FRAPS: table('Frame, Time (ms)', (i) => `${i + 1}, ${endMs(i).toFixed(3)}`),
  Unreal: table('EVENTS,GameThreadTime,RenderThreadTime,FrameTime', (i) => `,8,5,${frameMs(i).toFixed(4)}`),
  Afterburner: table(
    `00, ${second(0)}, Hardware monitoring log v1.6\n02, ${second(0)}, GPU usage ,Framerate `,
    (i) => `80, ${second(i)}, 97.000 ,${(60 + (i % 3)).toFixed(3)}`,
  ),
  gfxinfo: table('---PROFILEDATA---\nFlags,IntendedVsync,Vsync,FrameCompleted,', (i) => {
    const startNs = 1e12 + 1e6 * endMs(i);
    return `0,${startNs},${startNs},${startNs + 8e6},`;
  }),
  'a table in microseconds': table('frame,frame_time_us', (i) => `${i},${1000 * frameMs(i)}`),
  'a table that ends in a clock': table(
    'frame_time_ms,time_s',
    (i) => `${frameMs(i)},${+(endMs(i) / 1000).toFixed(6)}`,
  ),
  'our own CSV': table(
    'frame,start_ms,frame_time_ms,gap_before,target_fps,gpu_ms',
    (i) => `${i + 1},${endMs(i) - frameMs(i)},${frameMs(i)},,${i ? '' : 60},12.25`,
  ),
  'a plain stream': repeat(90, (i) => `[${1e6 * (endMs(i) - frameMs(i))},${1e6 * frameMs(i)}]`),
};

for (const [format, lines] of Object.entries(formats)) {
  test(`${format}, cut anywhere in its last row, is one run with the right frames, and says what it left out`, async () => {
    const text = lines.join('\n');
    const lastRowAt = text.lastIndexOf('\n') + 1;
    const [whole, without] = [await openContent(`${text}\n`), await openContent(text.slice(0, lastRowAt))];
    assert.deepEqual(frameTimes(await openContent(text)), frameTimes(whole));
    for (let end = lastRowAt + 1; end < text.length; end++) {
      const cut = await openContent(text.slice(0, end));
      const isReported = cut.session.warnings.list().some((warning) => /cut off/.test(warning));
      const what = `cut to ${text.slice(lastRowAt, end)}`;
      assert.deepEqual(frameTimes(cut), frameTimes(isReported ? without : whole), what);
      assert.deepEqual([cut.session.runs.length, cut.streams.length], [1, whole.streams.length], what);
    }
  });
}
