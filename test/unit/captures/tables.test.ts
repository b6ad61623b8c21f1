import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openCapture } from '../../../src/captures/open';
import { exportCapture } from '../../../src/captures/save';
import { captureError, figures, frameTimes, openContent, scratch } from '../../support/captures';
import { assertNear, repeat } from '../../support/streams';

const lines = (...rows: (string | string[])[]) => rows.flat().join('\n') + '\n';
const times = repeat(40, (i) => 16 + (i % 5) / 4);
const sum = times.reduce((total, ms) => total + ms);

const totals: Record<string, string> = {
  'a label for a frame number': lines(
    'frame,frame_time_ms',
    times.map((ms, i) => `${i},${ms}`),
    `Total,${sum}`,
    'Média,16.5',
    'p99,17',
    '1% low,17',
  ),
  'a label above the frames': lines(
    'frame,frame_time_ms',
    '平均,16.5',
    times.map((ms, i) => `${i},${ms}`),
  ),
  'a label for a time': lines(
    'time,frame_time_ms',
    times.map((ms, i) => `10:00:00.${String(16 * i).padStart(3, '0')},${ms}`),
    `Итого,${sum}`,
  ),
  'a label among other words': lines(
    'scene,frame_time_ms',
    times.map((ms) => `town,${ms}`),
    `Summe,${sum}`,
    'Höchstwert,17',
  ),
  'a label to the right': lines(
    'frame_time_ms,note',
    times.map((ms) => `${ms},`),
    '16.5,moyenne',
  ),
  'no label': lines(
    'frame,frame_time_ms',
    times.map((ms, i) => `${i},${ms}`),
    '',
    `,${sum}`,
    ',16.5',
  ),
  'no other column': lines('frame_time_ms', times.map(String), `${sum}`, '16.5'),
  "MangoHud's columns": lines(
    'fps,frametime,cpu_load',
    times.map((ms) => `60,${ms},9`),
    `Average,16.5,9`,
  ),
  "PresentMon's columns": lines(
    'Application,ProcessID,MsBetweenPresents',
    times.map((ms) => `g,1,${ms}`),
    `Total,,${sum}`,
  ),
};

for (const [what, content] of Object.entries(totals)) {
  test(`a row of totals with ${what} is no frame, and is counted`, async () => {
    const capture = await openContent(content);
    assert.deepEqual(frameTimes(capture), times);
    assert.match(capture.session.warnings.list().join(), /^Skipped \d rows? where [^(]+\([^)]+\)\.$/);
  });
}

test('a hitch that is as long as all the frames before it is a frame', async () => {
  const inMiddle = [...times, sum, ...times];
  assert.deepEqual(frameTimes(await openContent(lines('frame_time_ms', inMiddle.map(String)))), inMiddle);
  const numbered = [...times, sum].map((ms, i) => `${i},${ms}`);
  assert.equal(figures(await openContent(lines('frame,frame_time_ms', numbered))).maxMs, sum);
});

const stamp = (second: number) =>
  new Date(86_390_000 + 1000 * second).toISOString().slice(0, 19).replace('T', ' ');
const afterburner = (rows: string[], names = 'GPU usage ,Framerate ,Frametime ') =>
  lines(
    `00, ${stamp(0)}, Hardware monitoring log v1.6`,
    `01, ${stamp(0)}, A GPU`,
    `02, ${stamp(0)}, ${names}`,
    `03, ${stamp(0)}, 0 ,% ,0.000 ,100.000`,
    rows,
  );

const polled: Record<string, string> = {
  'a row a second': lines(
    'time_s,fps,frame_time_ms',
    repeat(30, (i) => `${i},50,20`),
  ),
  'the worst frame of each second': lines(
    'timestamp,fps,frametime',
    repeat(30, (i) => `${stamp(i)},50,${30 + i}`),
  ),
  'a clock that names no unit': lines(
    'time,frame_time_ms',
    repeat(30, (i) => `${1.7e12 + 250 * i},20`),
  ),
  'only a frame rate': lines(
    'second,fps',
    repeat(30, (i) => `${i},50`),
  ),
  'every tenth frame': lines(
    'frame,frame_time_ms',
    repeat(30, (i) => `${10 * i},20`),
  ),
  "Afterburner's rows": afterburner(repeat(30, (i) => `80, ${stamp(i)}, 97.000 ,50.000 ,90.000 `)),
  "Afterburner's rows from a spreadsheet": afterburner(repeat(30, (i) => `80,${stamp(i)},97,50,90`))
    .replace(/^0/gm, '')
    .replaceAll(',', ';'),
};

for (const [what, content] of Object.entries(polled)) {
  test(`a log with ${what} is polled, also once it is exported`, async () => {
    const { session } = await openContent(content);
    for (const name of ['out.csv', 'out.frames.ndjson']) {
      const path = scratch(name);
      await exportCapture(session, session.all, path);
      const capture = await openCapture(path);
      assertNear(figures(capture).averageFps, 50, 1e-6);
      assert.deepEqual(
        [capture.session.notes.doubt?.timing, capture.session.warnings.list()],
        ['sampled', session.warnings.list()],
      );
      assert.match(session.warnings.list().join(), /^The log is polled[^.]+\.[^.]+\.$/);
    }
  });
}

test("Afterburner's rows with no game are a gap, and each start of logging is a run with its own columns", async () => {
  const first = afterburner(repeat(20, (i) => `80, ${stamp(i)}, 5 ,${i < 3 || i === 9 ? 'N/A' : 50} ,0`));
  const capture = await openContent(
    first +
      afterburner(
        repeat(5, (i) => `80, ${stamp(i)}, 1, 2, 3, 100`),
        'A,B,C,Framerate',
      ),
  );
  assert.deepEqual(frameTimes(capture), [...repeat(16, () => 20), ...repeat(5, () => 10)]);
  assert.deepEqual([capture.session.runs.length, capture.session.gaps.length], [2, 1]);
  assert.match(capture.session.warnings.list().join(), /Left out 1 row with no frame rate/);
});

test('frame numbers that jump make a gap, where the clock alone would show a stall', async () => {
  const rows = repeat(100, (i) => `${i},${16 * i},16`).toSpliced(50, 20);
  const capture = await openContent(lines('frame,time_ms,frame_time_ms', rows));
  assert.deepEqual([figures(capture).maxMs, capture.session.gaps.length], [16, 1]);
  assert.match(capture.session.warnings.list().join(), /frame numbers jump/);
});

test('a column that is named like a clock but does not run like one is passed over', async () => {
  const capture = await openContent(
    lines(
      'time_ms,frame_time_ms',
      times.map((ms, i) => `${(7 * i) % 5},${ms}`),
    ),
  );
  assert.deepEqual([frameTimes(capture), capture.session.warnings.list()], [times, []]);
});

test("Unreal's rows are read as they grow, with the work of its threads, its GPU time and its events", async () => {
  const header = 'EVENTS,FrameTime,GameThreadTime,RenderThreadTime,GPUTime';
  const { format, session } = await openContent(
    lines(header, ',10,8,5,6', '[Boss]##1.25;Cmd: gc,45,4,44,7,35', ',12,8,5,6,1,2', `${header},A,B`) +
      '[HasHeaderRowAtEnd],1,[platform],Windows',
  );
  assert.deepEqual(
    [format, frameTimes({ session }), session.warnings.list()],
    ['Unreal CsvProfiler', [10, 45, 12], []],
  );
  assert.deepEqual([session.timeline.workAt(1), session.timeline.gpuAt(1)], [44, 7]);
  assert.deepEqual(
    session.marks.in(session.all).map(({ atMs, label }) => `${atMs} ${label}`),
    ['10 [Boss]', '10 Cmd: gc'],
  );
});

function dump(window: string, rows: [startMs: number, ownMs: number, flags?: number][]): string {
  return lines(
    '** Graphics info for pid 77 [com.kart] **',
    'Total frames rendered: 9',
    `\tcom.kart/com.kart.${window}/android.view.ViewRootImpl@1f (visibility=0)`,
    '---PROFILEDATA---',
    'Flags,FrameTimelineVsyncId,IntendedVsync,Vsync,FrameInterval,FrameCompleted,',
    rows.map(
      ([startMs, ownMs, flags = 0]) =>
        `${flags},1,${1e12 + 1e6 * startMs},0,16666666,${1e12 + 1e6 * (startMs + ownMs)},`,
    ),
    '---PROFILEDATA---',
    'View hierarchy:',
    '  12 views, 30.00 kB of render nodes',
  );
}

const drawn = (fromMs: number, count: number) => repeat(count, (i): [number, number] => [fromMs + 20 * i, 8]);

test("Android's frames last from vsync to vsync; a rest is a gap, and a stall is not", async () => {
  const capture = await openContent(
    dump('Main', [[0, 90, 1], ...drawn(100, 3), [160, 290], ...drawn(460, 3), ...drawn(3000, 3)]),
  );
  assert.deepEqual(frameTimes(capture), [20, 20, 20, 300, 20, 20, 20, 20]);
  assert.deepEqual(
    capture.session.gaps.map(({ reason }) => reason),
    ['idle'],
  );
  assert.match(capture.session.warnings.list().join(), /1 frame that Android flags/);
});

test("Android's dumps that overlap are read once, and each window is a stream", async () => {
  const dumps =
    dump('Main', drawn(0, 50)) +
    dump('Dialog', drawn(10, 5)) +
    dump('Main', drawn(600, 50)) +
    dump('Main', drawn(1660, 11));
  const capture = await openContent(dumps.replaceAll('\n', '\r\r\n'));
  assert.deepEqual([frameTimes(capture), capture.session.gaps.length], [repeat(89, () => 20), 1]);
  assert.deepEqual(
    capture.streams.map(({ application }) => application),
    ['com.kart/com.kart.Main', 'com.kart/com.kart.Dialog'],
  );
});

test('a bare column is read in the believable unit, which a warning names', async () => {
  for (const [unit, perMs] of [
    ['ms', 1],
    ['s', 1e-3],
    ['us', 1e3],
  ] as const) {
    const capture = await openContent(
      lines(
        '# from the race',
        times.map((ms) => (ms * perMs).toFixed(6)),
      ),
    );
    assertNear(figures(capture).averageFps, 1000 / 16.5, 1e-6);
    assert.match(capture.session.warnings.list().join(), new RegExp(`no header.*frame time in ${unit}\\.`));
  }
});

const scattered = repeat(60, (i) => Math.round(2 ** (((i * 7) % 11) * 0.9)));
const word = (i: number) => String.fromCharCode(97 + (i % 26), 97 + (i % 7));

const refusals: [what: string, content: string, message: RegExp][] = [
  ["PresentMon's summary", 'Duration,Total Frames,Average FPS\n10,300,30\n', /PresentMon summary.*-stats/],
  [
    'a summary of runs',
    lines(
      'run,frame_time_ms,1% low',
      repeat(5, (i) => `${i},16,40`),
    ),
    /summary/,
  ],
  ['a summary with a row for each figure', 'figure,frame_time_ms\nmean,16\np99,30\nworst,50\n', /summary/],
  ['a gfxinfo summary', 'Total frames rendered: 482\nJanky frames: 37\n', /gfxinfo summary.*framestats/],
  [
    'an Afterburner log with no frame rate',
    afterburner([`80, ${stamp(0)}, 5`], 'GPU usage'),
    /no "Framerate"/,
  ],
  [
    'a list of songs',
    lines(
      'title,duration',
      repeat(20, (i) => `${word(i)},${170 + (i % 9)}`),
    ),
    /does not look like frame times/,
  ],
  [
    'a log of requests',
    lines(
      'status,duration_ms',
      scattered.map((ms) => `200,${ms}`),
    ),
    /does not look like frame times/,
  ],
  [
    'a list of laps',
    lines(
      'lap,duration_s',
      repeat(20, (i) => `${i},${80 + (i % 3)}`),
    ),
    /does not look like frame times/,
  ],
  ['a column of timestamps', lines(repeat(20, (i) => `${16 * i}`)), /does not look like frame times/],
  ['a single number', '42\n', /does not look like frame times/],
  ['a column of something else', lines('age', times.map(String)), /no frame-time column/],
];

for (const [what, content, message] of refusals) {
  test(`${what} is refused with the cause`, () =>
    assert.rejects(openContent(content), captureError(message)));
}
