import assert from 'node:assert/strict';
import { test } from 'node:test';
import { existsSync, linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { maxCounters } from '../../../protocol/limits';
import { openCapture } from '../../../src/captures/open';
import { writeOutput } from '../../../src/captures/output';
import { exportCapture, saveRecording } from '../../../src/captures/save';
import { groupByCause } from '../../../src/frames/account/causeGroups';
import { Session } from '../../../src/frames/session/session';
import {
  captureError,
  figures,
  run,
  scratch,
  scratchFolder,
  sessionOf,
  version1Recording,
} from '../../support/captures';

interface TraceEvent {
  name: string;
  ph: string;
  tid: number;
  ts: number;
  dur: number;
  args?: Record<string, unknown>;
}

async function exported(session: Session, name: string): Promise<string> {
  const path = scratch(name);
  await exportCapture(session, session.all, path);
  return path;
}

async function csvRows(session: Session): Promise<Record<string, string>[]> {
  const text = readFileSync(await exported(session, 'out.csv'), 'utf8');
  return Papa.parse<Record<string, string>>(text, { header: true, delimiter: ',', skipEmptyLines: true })
    .data;
}

async function traceEvents(session: Session): Promise<TraceEvent[]> {
  const text = readFileSync(await exported(session, 'out.JSON'), 'utf8');
  return (JSON.parse(text) as { traceEvents: TraceEvent[] }).traceEvents;
}

test('any session reopens with the same figures and gaps, from a recording and from CSV', async () => {
  const step = fc.record({
    frameUs: fc.integer({ min: 0, max: 80_000 }),
    before: fc.constantFrom('frame', 'frame', 'frame', 'pause', 'restart'),
    targetFps: fc.constantFrom(30, 59.94, 144),
  });
  const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 200 }), async (steps) => {
    const session = new Session();
    let whenUs = 0;
    for (const [index, { frameUs, before, targetFps }] of steps.entries()) {
      if (index === 0 || before === 'restart')
        session.apply({ type: 'hello', protocol: 1, name: 'g', unit: 'us', targetFps });
      if (before === 'pause') session.apply({ type: 'pause' });
      whenUs += before === 'pause' ? 1e6 : 1;
      session.apply([whenUs, frameUs]);
      whenUs += frameUs;
    }
    for (const name of ['out.frames.ndjson', 'out.csv']) {
      const reopened = await openCapture(await exported(session, name));
      assert.deepEqual(figures(reopened), figures({ session }));
      assert.equal(reopened.session.gaps.length, session.gaps.length);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a saved recording keeps its causes and marks', async () => {
  const { session } = await openCapture(version1Recording);
  const path = scratch('saved.frames.ndjson');
  await saveRecording(session, session.all, path);
  const { session: reopened } = await openCapture(path);
  assert.deepEqual(
    groupByCause(reopened.causes.in(reopened.all)),
    groupByCause(session.causes.in(session.all)),
  );
  assert.deepEqual(reopened.marks.in(reopened.all), session.marks.in(session.all));
});

test('CSV has a row for each frame with its hitch, cause, marks, zones, threads and counters', async () => {
  const rows = await csvRows((await openCapture(version1Recording)).session);
  assert.deepEqual(
    [
      rows[3].hitch,
      rows[3].cause,
      rows[3]['zone physics (ms)'],
      rows[3]['counter draw calls'],
      rows[4].marks,
    ],
    ['1', 'physics (zone)', '34', '900', 'level 2'],
  );
  assert.deepEqual([rows[1]['zone audio/mix (ms)'], rows[7].cause_at], ['1.5', 'file:///game/ai.js:41']);
});

test('no name in a CSV can start a formula, in a locale of commas or of semicolons', async () => {
  const labels = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r\n=1', 'a;=1', 'a;"=1', 'a,=1'];
  const session = sessionOf(labels.map(() => 16));
  labels.forEach((label, index) => session.apply({ type: 'mark', when: 16 * index, label }));
  const cells = (await csvRows(session)).map(({ marks }) => marks);
  assert.deepEqual([cells.length, cells[0], cells.at(-1)], [labels.length, "'=1+1", 'a,=1']);
  for (const cell of cells) assert.doesNotMatch(cell, /(^|;)[\s"]*[=+@-]/);
});

test('a trace has frames, hitches with their causes, zones, threads, counters and marks, in microseconds', async () => {
  const events = await traceEvents((await openCapture(version1Recording)).session);
  const named = (name: string) => events.filter((event) => event.name === name);
  assert.equal(named('frame').filter(({ tid }) => tid === 1).length, 7);
  assert.deepEqual(
    named('hitch').map(({ args }) => args?.cause),
    ['physics (zone)', 'Garbage collection', 'findPath'],
  );
  assert.deepEqual([named('collide')[0].ts, named('collide')[0].dur], [500, 1000]);
  assert.equal(named('thread_name').find(({ args }) => args?.name === 'audio')?.tid, named('mix')[0].tid);
  assert.deepEqual(
    named('draw calls').map(({ args }) => args?.value),
    [812, 900, 900],
  );
  assert.deepEqual([named('level 2')[0].ph, named('level 2')[0].ts], ['i', 64_000]);
});

test('a zone that outlasts its parent is cut to fit in a trace', async () => {
  const session = sessionOf([]);
  session.apply([
    0,
    10,
    {
      zones: [
        ['outer', 1, 12],
        ['inner', 2, 12],
      ],
    },
  ]);
  const slices = (await traceEvents(session)).filter(({ ph }) => ph === 'X');
  assert.deepEqual(
    slices.map(({ ts, dur }) => ts + dur),
    [10_000, 10_000, 10_000],
  );
});

test('a live session that grows and lets frames go during an export gives a file that opens', async () => {
  const session = sessionOf(Array<number>(16_000).fill(8), { maxFrames: 16_384 });
  const game = setInterval(() => {
    for (let frame = 0; frame < 200; frame++) session.apply([session.timeline.endMs, 8]);
  });
  try {
    for (const name of ['live.csv', 'live.frames.ndjson']) {
      assert.equal(figures(await openCapture(await exported(session, name))).averageFps, 125);
    }
    assert.ok((await traceEvents(session)).length > 0);
  } finally {
    clearInterval(game);
  }
});

test('an existing file is replaced only with force, and the input never, by any name', async () => {
  const path = scratch('old.csv', 'old');
  const alias = scratch('alias.csv');
  linkSync(path, alias);
  await assert.rejects(writeOutput(path, ['new'], {}), captureError(/already exists/));
  await assert.rejects(writeOutput(alias, ['new'], { force: true, input: path }), captureError(/being read/));
  assert.equal(readFileSync(path, 'utf8'), 'old');
  await writeOutput(path, ['new'], { force: true });
  assert.equal(readFileSync(path, 'utf8'), 'new');
});

test('a bad path or extension is refused with the cause', async () => {
  await assert.rejects(
    writeOutput(join(scratch('absent'), 'a.csv'), [], {}),
    captureError(/no such file or folder/),
  );
  await assert.rejects(writeOutput(scratchFolder, [], { force: true }), captureError(/is a folder/));
  await assert.rejects(exported(sessionOf([8]), 'out.xlsx'), captureError(/\.csv.*\.json/));
});

test(
  'a disk that takes no more leaves the old file whole, and no new or temporary one',
  { skip: process.platform === 'win32' && 'Windows has no ulimit to stand in for a full disk' },
  async () => {
    const input = scratch('in.csv', `frame_time_ms\n${'16\n'.repeat(20_000)}`);
    const [old, fresh] = [scratch('old.csv', 'old'), scratch('fresh.csv')];
    for (const path of [old, fresh]) {
      const cli = [process.execPath, 'sdk/bin/frame-stats.js', 'export', input, path, '--force'];
      const { code, stderr } = await run('sh', ['-c', 'ulimit -f 64 && exec "$@"', 'sh', ...cli]);
      assert.match(stderr, /Cannot write .*larger than the system allows/);
      assert.equal(code, 2);
    }
    assert.deepEqual([readFileSync(old, 'utf8'), existsSync(fresh)], ['old', false]);
    assert.deepEqual(
      readdirSync(scratchFolder).filter((name) => name.endsWith('.tmp')),
      [],
    );
  },
);

test('a table reopens with the same hitches, though sampling made some frames long', async () => {
  const frameOf = (i) => (i % 50 === 49 ? [40, { overhead: i % 100 === 49 ? 30 : 1 }] : [10]);
  const session = sessionOf([]);
  for (let i = 0; i < 600; i++) session.apply([session.timeline.endMs, ...frameOf(i)]);
  const path = scratch('overhead.csv');
  await exportCapture(session, session.all, path);
  assert.deepEqual([figures({ session }).hitches, figures(await openCapture(path)).hitches], [6, 6]);
});

test("one run's table has that run's counters, all of them and no others", async () => {
  const session = sessionOf([]);
  for (const run of ['first', 'second']) {
    const counters = Object.fromEntries(Array.from({ length: maxCounters }, (_, i) => [`${run} ${i}`, i]));
    session.apply({ type: 'hello', protocol: 1, name: run, unit: 'ms' });
    for (let i = 0; i < 10; i++) session.apply([10 * i, 10, { counters }]);
  }
  const path = scratch('second.csv');
  await exportCapture(session, session.runs[1].range, path);
  const names = readFileSync(path, 'utf8')
    .split('\n')[0]
    .split(',')
    .filter((name) => name.startsWith('counter'));
  assert.deepEqual([names.length, names.every((name) => name.includes('second'))], [maxCounters, true]);
});
