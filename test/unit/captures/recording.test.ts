import assert from 'node:assert/strict';
import { test } from 'node:test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { maxQueuedLength } from '../../../src/captures/limits';
import { openCapture } from '../../../src/captures/open';
import { RecordingWriter } from '../../../src/captures/recordingWriter';
import { groupByCause } from '../../../src/frames/account/causeGroups';
import { zoneRowsOf } from '../../../src/frames/analysis/zones';
import {
  captureError,
  figures,
  frameTimes,
  openContent,
  repo,
  scratch,
  version1Recording,
} from '../../support/captures';

const hello = '{"type":"hello","protocol":1,"name":"g","unit":"ms"}';

test('a version 1 recording opens with everything that it holds', async () => {
  const capture = await openCapture(version1Recording);
  const { session } = capture;
  assert.deepEqual([capture.format, session.hello.name, session.budgetMs], ['Recording', 'asteroids', 10]);
  assert.deepEqual(frameTimes(capture), [8, 8, 8, 40, 8, 30, 8, 600, 8, 8]);
  assert.equal(figures(capture).hitches, 3);
  assert.deepEqual(
    groupByCause(session.causes.in(session.all)).map(({ label }) => label),
    ['findPath', 'physics (zone)', 'Garbage collection'],
  );
  assert.deepEqual(
    zoneRowsOf(session, session.all).map(({ name, thread, frames }) => [name, thread, frames]),
    [
      ['physics', undefined, 4],
      ['collide', undefined, 1],
      ['mix', 'audio', 1],
    ],
  );
  assert.deepEqual(
    session.marks.in(session.all).map(({ label }) => label),
    ['level 2', 'gravity 3.7'],
  );
  assert.deepEqual(
    session.gaps.map(({ reason }) => reason),
    ['debugger', 'dropped'],
  );
  assert.deepEqual(session.timeline.countersAt(3), [['draw calls', 900]]);
  assert.equal(session.zoneSites.get('physics')?.line, 12);
  assert.equal(session.controls[0].value, 3.7);
  assert.match(session.warnings.list().join(), /dropped 120 frames.*began late/);
  assert.equal(session.warnings.skippedLines, 0);
});

test('a recording that is cut at any byte opens with every whole line', async () => {
  const start = `${hello}\n[0,16]\n`;
  const last = '[16,17,{"work":3}]';
  for (let length = 1; length <= last.length; length++) {
    const capture = await openContent(start + last.slice(0, length));
    const isWhole = length === last.length;
    assert.deepEqual(frameTimes(capture), isWhole ? [16, 17] : [16]);
    assert.equal(/cut off/.test(capture.session.warnings.list().join()), !isWhole);
  }
});

test('the output of nc opens, with its banner and a hello for each start of the game', async () => {
  const capture = await openContent(
    `Connection to 127.0.0.1 succeeded!\n${hello}\n[0,16]\n${hello}\n[0,17]\n`,
  );
  assert.deepEqual([frameTimes(capture), capture.session.runs.length], [[16, 17], 2]);
});

test('a plain stream opens with a warning of the units assumed, or in the units given', async () => {
  const text = '[0,16000]\n[16000,16000]\n[32000,16000]\n';
  const guessed = await openContent(text);
  assert.deepEqual([guessed.format, frameTimes(guessed)], ['Plain stream', [16, 16, 16]]);
  assert.match(guessed.session.warnings.list().join(), /microseconds/);
  assert.equal(frameTimes(await openContent(text, { whenUnit: 'ns', durationUnit: 'ns' }))[0], 0.016);
});

test('a recording in a newer protocol is refused with its number', () =>
  assert.rejects(
    openContent('{"type":"hello","protocol":7,"unit":"fs"}\n[0,1]\n'),
    captureError(/protocol 7.*Update/),
  ));

test('a recording file has its lines in order once it is closed', async () => {
  const path = scratch('a.frames.ndjson');
  const file = await RecordingWriter.create(path);
  for (const line of [hello, '[0,16]', '[16,17]']) file.write(line);
  await Promise.all([file.close(), file.close()]);
  file.write('[33,1]');
  assert.equal(readFileSync(path, 'utf8'), `${hello}\n[0,16]\n[16,17]\n`);
});

test('a recorder that is killed leaves the lines that it was given', async () => {
  const path = scratch('killed.frames.ndjson');
  const script = `
    import { statSync } from 'node:fs';
    import { RecordingWriter } from './src/captures/recordingWriter';
    const file = await RecordingWriter.create(process.argv[1]);
    file.write('${hello}');
    let when = 0;
    setInterval(() => {
      file.write('[' + (when += 16) + ',16]');
      if (statSync(process.argv[1]).size > 200) console.log('on disk');
    }, 1);`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, path], {
    cwd: repo,
  });
  const exited = once(child, 'exit');
  await Promise.race([once(child.stdout, 'data'), exited]);
  child.kill('SIGKILL');
  await exited;
  assert.ok(figures(await openCapture(path)).frames > 10);
});

test('a recording replaces a file only with force, and only once it has a line', async () => {
  const path = scratch('old.frames.ndjson', 'old');
  await assert.rejects(RecordingWriter.create(path), captureError(/already exists.*--force/));
  await (await RecordingWriter.create(path, { force: true })).close();
  assert.equal(readFileSync(path, 'utf8'), 'old');
  const file = await RecordingWriter.create(path, { force: true });
  file.write(hello);
  await file.close();
  assert.equal(readFileSync(path, 'utf8'), `${hello}\n`);
});

test('a recording with no line leaves no file', async () => {
  const path = scratch('empty.frames.ndjson');
  await (await RecordingWriter.create(path)).close();
  assert.equal(existsSync(path), false);
});

test('a disk that falls too far behind fails the recording, and keeps what was queued', async () => {
  const path = scratch('slow.frames.ndjson');
  const file = await RecordingWriter.create(path);
  for (const line of [hello, '[0,16]', 'x'.repeat(maxQueuedLength), '[16,16]']) file.write(line);
  assert.match((await file.failed).message, /behind the game/);
  await assert.rejects(file.close(), captureError(/behind the game/));
  assert.equal(readFileSync(path, 'utf8'), `${hello}\n[0,16]\n`);
});
