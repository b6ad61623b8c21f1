import assert from 'node:assert/strict';
import { test } from 'node:test';
import { captureError, frameTimes, openContent } from '../../support/captures';

const ids = 'Application,ProcessID,SwapChainAddress';
const interleaved = `${ids},MsBetweenPresents
dwm.exe,1,0xA,16
tool.exe,3,0xC,30
game.exe,2,0xB,8
dwm.exe,1,0xA,16
game.exe,2,0xB,9
dwm.exe,1,0xA,16
game.exe,2,0xD,50
`;

const formats: [what: string, format: string, content: string][] = [
  ['PresentMon 1.x', 'PresentMon', `${ids},msBetweenPresents\ng,1,0x1,8.5\ng,1,0x1,20\n`],
  ['PresentMon 2.0', 'PresentMon', `${ids},CPUBusy,CPUWait\ng,1,0x1,8,0.5\ng,1,0x1,15,5\n`],
  ['PresentMon 2.1', 'PresentMon', `${ids},FrameTime,CPUBusy,CPUWait\ng,1,0x1,8.5,1,1\ng,1,0x1,20,1,1\n`],
  ['OCAT', 'OCAT', `${ids},MsBetweenPresents,Motherboard,OS\ng,1,0x1,8.5,Acme Co., Ltd.,"Win"\ng,1,0x1,20\n`],
  [
    'FrameView',
    'FrameView',
    'Application,GPU,CPU,Resolution,MsBetweenPresents\ng,a,b  ,1x1, 8.5\ng,a,b  ,1x1,20\n',
  ],
  [
    'CapFrameX CSV',
    'CapFrameX',
    `//GameName=g\n//Comment=5" fan\n${ids},MsBetweenPresents\ng,1,0x1,8.5\ng,1,0x1,20\n`,
  ],
  [
    'CapFrameX JSON with two runs',
    'CapFrameX',
    '{"Runs":[{"CaptureData":{"Dropped":null,"MsBetweenPresents":[8.5]}},{"CaptureData":{"MsBetweenPresents":[20]}}],"Info":{}}',
  ],
  [
    'MangoHud in µs',
    'MangoHud',
    'os,cpu\nLinux,x\nfps,frametime,cpu_load,elapsed\n117,8500,1,9000000\n50,20000,1,29000000\n',
  ],
  [
    'MangoHud in ms',
    'MangoHud',
    'os,cpu\nLinux,x\nfps,frametime,cpu_load,elapsed\n117,8.5,1,9000000\n50,20,1,29000000\n',
  ],
  ['FRAPS', 'FRAPS', 'Frame, Time (ms)\n    1,     0.000\n    2,     8.500\n    3,    28.500\n'],
  ['a table in ms', 'Table', 'frame,frame_time_ms\n1,8.5\n2,20\n'],
  ['a table in µs', 'Table', 'Frame Time (µs)\n8500\n20000\n'],
  ['a table in seconds', 'Table', 'Frame time (s)\n0.0085\n0.02\n'],
  ['a table with a row of units', 'Table', 'n,delta time\n,ns\n1,8500000\n2,20000000\n'],
  ['a table below a title like a header', 'Table', 'Frame times\n\nframe_ms\n8.5\n20\n'],
];

for (const [what, format, content] of formats) {
  test(`${what} is told by its content and gives its frame times`, async () => {
    const capture = await openContent(content);
    assert.deepEqual(
      [capture.format, frameTimes(capture), capture.session.warnings.list()],
      [format, [8.5, 20], []],
    );
  });
}

test('the busiest stream that is not the compositor is shown, and the rest are offered', async () => {
  const capture = await openContent(interleaved);
  assert.deepEqual(frameTimes(capture), [8, 9]);
  assert.equal(capture.stream, 'game.exe:2:0xB');
  assert.deepEqual(
    capture.streams.map(({ id, frames }) => `${id} ${frames}`),
    ['game.exe:2:0xB 2', 'tool.exe:3:0xC 1', 'game.exe:2:0xD 1', 'dwm.exe:1:0xA 3'],
  );
});

test('a stream is picked by its id, application or process, and a wrong one lists the choices', async () => {
  for (const [stream, expected] of [
    ['game.exe:2:0xD', [50]],
    ['TOOL.exe', [30]],
    ['1', [16, 16, 16]],
  ] as const) {
    assert.deepEqual(frameTimes(await openContent(interleaved, { stream })), expected);
  }
  await assert.rejects(
    openContent(interleaved, { stream: 'x' }),
    captureError(/no stream "x".*game\.exe:2:0xB/),
  );
});

test('a polled MangoHud log is plotted against its own clock, with a warning', async () => {
  const { session } = await openContent('fps,frametime,cpu_load,elapsed\n100,10,1,0\n100,10,1,500000000\n');
  assert.equal(session.timeline.startAt(1), 500);
  assert.match(session.warnings.list().join(), /polled/);
});

test('a missing FRAPS row does not make two frames into one hitch', async () => {
  const capture = await openContent('Frame, Time (ms)\n1,0\n2,10\n3,NA\n4,30\n5,40\n7,60\n8,70\n');
  assert.deepEqual(frameTimes(capture), [10, 10, 10]);
});

test('a column with no unit is read in the believable one with a warning, unless the unit is given', async () => {
  const guessed = await openContent('dt\n0.016\n0.02\n');
  assert.deepEqual(frameTimes(guessed), [16, 20]);
  assert.match(guessed.session.warnings.list().join(), /names no unit.*read as s\./);
  const given = await openContent('frametime\n800\n', { durationUnit: 'ms' });
  assert.deepEqual([frameTimes(given), given.session.warnings.list()], [[800], []]);
});

const refusals: [what: string, content: string, message: RegExp][] = [
  ['a MangoHud summary', '0.1% Min FPS,1% Min FPS\n1,2\n', /MangoHud summary.*Open the log/],
  ['a FrameView summary', 'TimeStamp,Application,Log Name\n1,g,l\n', /FrameView summary.*_Log\.csv/],
  ['a FRAPS summary', 'Frames, Time (ms), Min, Max, Avg\n1,2,3,4,5\n', /FRAPS summary.*frametimes/],
  [
    'frame times under the header of FRAPS',
    'frame,time_ms\n1,17\n2,16\n3,17\n4,16\n',
    /does not keep rising/,
  ],
  ['another table', 'name,age\nAda,36\n', /no frame-time column.*"name,age"/],
  ['other JSON', '{"name":"x"}', /not a CapFrameX capture/],
  ['an indented JSON document with a pair in it', '{\n"size":\n[1,2]\n}', /not a CapFrameX capture/],
  ['an array of numbers', '[16.6,16.7,16.8]', /not a capture/],
  ['JSON that is cut short', '{"Runs":[{"CaptureData":{"MsBetweenPresents":[8,', /cut short/],
  ['a Chrome trace', '{"traceEvents":[]}', /Perfetto/],
  ['a workbook', 'PK\x03\x04', /save the sheet as CSV/],
  ['a binary file', '\x7fELF\x02\x01\x01\0\0\0', /not text/],
  ['an empty file', '', /is empty/],
  ['a header alone', `${ids},MsBetweenPresents\n`, /no frames/],
];

for (const [what, content, message] of refusals) {
  test(`${what} is refused with the cause`, () =>
    assert.rejects(openContent(content), captureError(message)));
}
