import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { GameMessage } from '../../../protocol/messages';
import { readerFor } from '../../../src/captures/detect';
import type { Capture } from '../../../src/captures/open';
import { figures, frameTimes, openContent } from '../../support/captures';
import { repeat, sessionFrom } from '../../support/streams';

const ids = 'Application,ProcessID,SwapChainAddress';
const table = (header: string, rows: string[]) => `${ids},${header}\n${rows.join('\n')}\n`;
const ofKart = (header: string, rows: string[]) =>
  table(
    header,
    rows.map((row) => `kart.exe,12,0xA,${row}`),
  );

type Chain = [key: string, startMs: number, frames: number, frameMs: number];

function interleaved(...chains: Chain[]): string {
  const rows = chains.flatMap(([key, startMs, frames, ms]) =>
    repeat(frames, (i) => ({ key, ms, atMs: startMs + (i + 1) * ms })),
  );
  return table(
    'TimeInSeconds,MsBetweenPresents',
    rows
      .sort((a, b) => a.atMs - b.atMs)
      .map(({ key, ms, atMs }) => `${key},${(atMs / 1000).toFixed(6)},${ms}`),
  );
}

function displayed({ session: { timeline } }: Capture): (number | undefined)[] {
  return repeat(timeline.length, (i) => timeline.displayedAt(i));
}

const shownOrNot: Record<string, string> = {
  Dropped: ofKart('MsBetweenPresents,Dropped,MsBetweenDisplayChange', ['10,0,0', '10,1,0', '10,0,20']),
  DisplayedTime: ofKart('FrameTime,DisplayedTime', ['10,20', '10,NA', '10,10']),
  MsUntilDisplayed: ofKart('MsBetweenPresents,MsBetweenDisplayChange,MsUntilDisplayed', [
    '10,NA,5',
    '10,NA,NA',
    '10,20,5',
  ]),
  "CapFrameX's Dropped":
    '{"Runs":[{"CaptureData":{"MsBetweenPresents":[10,10,10],"Dropped":[false,true,false]}}]}',
};

for (const [column, content] of Object.entries(shownOrNot)) {
  test(`${column} tells which frames reached the screen`, async () => {
    assert.deepEqual(displayed(await openContent(content)), [1, 0, 1]);
  });
}

test('GPU time is the time that it was busy, and CPU time counts as work only beside it', async () => {
  const read = async (content: string) => {
    const { timeline } = (await openContent(content)).session;
    return [timeline.gpuAt(0), timeline.workAt(0)];
  };
  assert.deepEqual(
    await read(ofKart('MsBetweenPresents,MsCPUBusy,MsGPUTime,MsGPUBusy', ['20,6,19,4'])),
    [4, 6],
  );
  assert.deepEqual(await read(ofKart('FrameTime,CPUBusy,GPUTime,GPUBusy', ['20,6,19,4'])), [4, 6]);
  assert.deepEqual(await read(ofKart('msBetweenPresents,msGPUActive', ['20,4'])), [4, undefined]);
  assert.deepEqual(await read(ofKart('FrameTime,CPUBusy', ['20,19'])), [undefined, undefined]);
  assert.deepEqual(
    await read('{"Runs":[{"CaptureData":{"MsBetweenPresents":[20],"GpuActive":[4],"CpuActive":[6]}}]}'),
    [4, 6],
  );
});

const twice = (rowsOf: (i: number) => string[]) => repeat(40, rowsOf).flat();

const generated: Record<string, string> = {
  'with no time, after their frame': ofKart(
    'FrameType,FrameTime,DisplayedTime',
    twice(() => ['Application,20,10', 'Intel XeSS-FG,0,10']),
  ),
  'with no time, before their frame': ofKart(
    'FrameType,FrameTime,DisplayedTime',
    twice(() => ['Intel XeSS-FG,NA,10', 'Application,20,10']),
  ),
  'with no time and no type': ofKart(
    'MsBetweenPresents',
    twice(() => ['20', '0']),
  ),
  'with the time of their present': ofKart(
    'FrameType,TimeInMs,MsBetweenPresents',
    twice((i) => [`AMD AFMF,${20 * i},20`, `Application,${20 * i},20`]),
  ),
  'with the time of their present and no clock': ofKart(
    'FrameType,MsBetweenPresents',
    twice(() => ['AMD AFMF,20', 'Application,20']),
  ),
  'with the time of their present and no type': ofKart(
    'TimeInMs,MsBetweenPresents,MsBetweenDisplayChange',
    twice((i) => [`${20 * i},20,10`, `${20 * i},20,10`]),
  ),
  'with a present of their own': ofKart(
    'FrameType,MsBetweenPresents,MsBetweenDisplayChange',
    twice(() => ['Intel XeSS-FG,10,10', 'Application,10,10']),
  ),
  "with no time in CapFrameX's JSON": JSON.stringify({
    Runs: [{ CaptureData: { MsBetweenPresents: repeat(80, (i) => (i % 2 ? 0 : 20)) } }],
  }),
};

for (const [how, content] of Object.entries(generated)) {
  test(`generated frames ${how} count as displayed, and not as rendered`, async () => {
    const capture = await openContent(content);
    assert.deepEqual(
      frameTimes(capture),
      repeat(40, () => 20),
    );
    assert.equal(
      displayed(capture).reduce((sum = 0, count = 0) => sum + count),
      80,
    );
    assert.deepEqual(capture.session.warnings.list(), []);
  });
}

test("presents in bursts are judged by the screen's times, from where generation is turned on", async () => {
  const bursts = repeat(300, (i) => `${i % 3 ? 0.5 : 29},${i === 200 ? 80 : 10}`);
  const capture = await openContent(
    ofKart('MsBetweenPresents,MsBetweenDisplayChange', [...repeat(100, () => '10,10'), ...bursts]),
  );
  assert.deepEqual(
    frameTimes(capture),
    repeat(400, (i) => (i === 300 ? 80 : 10)),
  );
  assert.match(capture.session.warnings.list().join(), /in bursts and shown evenly/);
});

test('presents in bursts with no display times keep their own, with a warning', async () => {
  const capture = await openContent(
    ofKart(
      'MsBetweenPresents',
      repeat(300, (i) => `${i % 3 ? 0.5 : 29}`),
    ),
  );
  assert.match(capture.session.warnings.list().join(), /in bursts, as generated frames are/);
});

const kart = (address: string) => `kart.exe,12,${address}`;
const terminal: Chain = ['WindowsTerminal.exe,40,0xB', 0, 300, 16];

const lanes: [what: string, chains: Chain[], frames: number, warning: RegExp][] = [
  [
    'that follow each other are one run',
    [
      [kart('0xA'), 0, 200, 5],
      [kart('0xB'), 1000, 150, 40],
    ],
    350,
    /new swap chain/,
  ],
  [
    'that take turns at one address are one run',
    [
      [kart('0xA'), 0, 200, 10],
      [kart('0xB'), 2000, 100, 20],
      [kart('0xA'), 4000, 100, 10],
    ],
    400,
    /new swap chain/,
  ],
  [
    'are joined past a window that draws all along',
    [
      [kart('0xA'), 0, 200, 10],
      [kart('0xC'), 0, 40, 100],
      [kart('0xB'), 2000, 100, 20],
    ],
    300,
    /new swap chain/,
  ],
  [
    'are joined across a wait, which is a gap',
    [
      [kart('0xA'), 0, 200, 10],
      [kart('0xB'), 3000, 100, 10],
    ],
    300,
    /no frame accounts/,
  ],
  [
    'that draw side by side stay apart',
    [
      [kart('0xA'), 0, 200, 10],
      [kart('0xB'), 0, 100, 20],
    ],
    200,
    /also has frames of kart.exe:12:0xB/,
  ],
  [
    'of another start of the game stay apart',
    [
      [kart('0xA'), 0, 200, 10],
      ['kart.exe,13,0xA', 3000, 100, 20],
    ],
    200,
    /also has frames of kart.exe:13/,
  ],
  [
    'of a terminal are passed over',
    [[kart('0xA'), 0, 150, 32], terminal],
    150,
    /also has frames of WindowsTerminal/,
  ],
];

for (const [what, chains, frames, warning] of lanes) {
  test(`swap chains ${what}, in a finished file and in one that grows`, async () => {
    const content = interleaved(...chains);
    const capture = await openContent(content);
    assert.deepEqual([figures(capture).frames, capture.session.runs.length], [frames, 1]);
    assert.match(capture.session.warnings.list().join(), warning);
    assert.deepEqual(frameTimes(await openContent(content, { stream: capture.stream })), frameTimes(capture));

    const heard: GameMessage[] = [];
    const reader = readerFor(
      content,
      'log',
      { growing: true },
      { apply: (message) => heard.push(message), skipped: assert.fail },
    );
    reader.push(content);
    assert.ok(heard.length >= frames - 3);
    reader.finish();
    assert.deepEqual(frameTimes({ session: sessionFrom(heard) }).slice(0, frames), frameTimes(capture));
  });
}

test('a program is a rival if it animates for much of the time, and the compositor never is', async () => {
  const blinking: Chain = ['editor.exe,41,0xC', 0, 10, 500];
  const flash: Chain = ['launcher.exe,42,0xD', 0, 40, 16];
  const { streams } = await openContent(
    interleaved([kart('0xA'), 0, 150, 32], terminal, blinking, flash, ['dwm.exe,1,0x1', 0, 300, 16]),
  );
  assert.deepEqual(
    streams.filter(({ isRival }) => isRival).map(({ application }) => application),
    ['WindowsTerminal.exe'],
  );
});

test("logs that were joined, and CapFrameX's runs, are runs of their own", async () => {
  const log = interleaved([kart('0xA'), 0, 200, 10]);
  const json = JSON.stringify({
    Runs: repeat(2, () => ({ CaptureData: { MsBetweenPresents: repeat(200, () => 10) } })),
  });
  for (const content of [log + log, json]) {
    const { session } = await openContent(content);
    assert.deepEqual(
      session.runs.map((run) => run.firstIndex),
      [0, 200],
    );
    assert.doesNotMatch(session.warnings.list().join(), /Skipped|jumped/);
  }
});

test('every clock that PresentMon writes shows rows that are missing, and only those', async () => {
  const clocks: Record<string, (ms: number) => string | number> = {
    TimeInSeconds: (ms) => ms,
    TimeInQPC: (ms) => 1e4 * ms,
    QPCTime: (ms) => 3515.625 * ms,
    CPUStartTimeInSeconds: (ms) => ms / 1000,
    TimeInDateTime: (ms) => new Date(86_399_000 + ms).toISOString().replace('T', ' ').replace('Z', '000000'),
  };
  for (const [name, clockOf] of Object.entries(clocks)) {
    const rows = repeat(300, (i) => `${clockOf(10 * i)},10`).toSpliced(200, 50);
    const { session } = await openContent(ofKart(`${name},MsBetweenPresents`, rows));
    assert.deepEqual(
      session.gaps.map(({ fromMs, toMs }) => [fromMs, Math.round(toMs)]),
      [[2000, 2500]],
      name,
    );
  }
});
