import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readGodotCommand } from '../../../src/launch/godot/commandLine';
import { tooOldVersion } from '../../../src/launch/godot/project';
import { FrameLayout } from '../../../src/launch/godot/scriptFrame';
import { ScriptProfiler, siteOf } from '../../../src/launch/godot/scriptProfiler';
import { encodeVariant, VariantReader } from '../../../src/launch/godot/variant';
import { scratch } from '../../support/captures';
import { Inbox } from '../../support/sdkGame';

const read = (hex: string) => new VariantReader(Buffer.from(hex.replaceAll(' ', ''), 'hex')).read();

test("Variants are read in Godot's layout, and what is written is read back", () => {
  const items = '02000000 feffffff  03000000 0000c03f  03000100 000000000000f83f  15000000 02000000 c3a90000';
  assert.deepEqual(read(`1c000000 04000080 ${items}`), [-2, 1.5, 1.5, 'é']);
  assert.throws(() => read('05000000 00000000 00000000'), /type 5/);
  assert.throws(() => read('04000000 ffffff7f'), /cut short/);
  const leaf = fc.oneof(
    fc.constant(null),
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.string({ unit: 'grapheme' }),
  );
  const isReadBack = (value) => assert.deepEqual(new VariantReader(encodeVariant(value)).read(), value);
  fc.assert(fc.property(fc.array(fc.oneof(leaf, fc.array(leaf))), isReadBack), { seed: 1 });
});

test('a command is taken for Godot only if it runs a game', () => {
  const folder = scratch('godot');
  mkdirSync(folder);
  writeFileSync(join(folder, 'project.godot'), 'config_version=5');
  const startOf = (...command) => readGodotCommand(command)?.start;
  assert.deepEqual(startOf('bin/Godot_v4.3-stable_win64.exe', 'level.tscn'), [
    'bin/Godot_v4.3-stable_win64.exe',
  ]);
  assert.deepEqual(startOf('xvfb-run', '-a', 'godot4', '--', '--help'), ['xvfb-run', '-a', 'godot4']);
  assert.deepEqual(startOf('./engine', '--path', folder), ['./engine']);
  for (const command of ['npm run godot', 'godot --editor', 'godot-like-game', './game --path levels'])
    assert.equal(startOf(...command.split(' ')), undefined, command);
  const { projectText, hasOwnDebugger } = readGodotCommand(['godot', '-d', join(folder, 'project.godot')]);
  assert.deepEqual([projectText, hasOwnDebugger], ['config_version=5', true]);
});

test('a project is too old by the version that last saved it', () => {
  const savedBy = (version) => `config_version=5\nconfig/features=PackedStringArray("${version}", "Mobile")`;
  assert.deepEqual(
    ['config_version=4', savedBy('4.2'), savedBy('4.3'), savedBy('4.10'), ''].map(tooOldVersion),
    ['3', '4.2', undefined, undefined, undefined],
  );
});

test('a script inside a scene has no line, since its lines are not those of the file', () => {
  const { url, line, name } = siteOf('res://level.tscn::GDScript_x1y2z::7::_ready');
  assert.deepEqual([url, line, name], ['level.tscn', 0, '_ready']);
});

const sites = Object.fromEntries(
  ['outer', 'inner', 'job'].map((name) => [name, siteOf(`res://a.gd::1::${name}`)]),
);

/** Lays out a frame that runs scripts for `roomMs`. Each function is `[self ms, total ms, calls]`. */
function layOut(layout, roomMs, functions) {
  const [loopDuration, end] = [1000 * roomMs, 1000 * (roomMs + 20)];
  const times = Object.entries(functions).map(([name, [self, total, count = 1]]) => ({
    site: sites[name],
    count,
    self: 1000 * self,
    total: 1000 * total,
  }));
  const frame = {
    start: 0,
    inputEnd: 0,
    drawStart: 0,
    renderDuration: 0,
    loopDuration,
    end,
    functions: times,
  };
  const { main, elsewhere } = layout.samplesOf(frame);
  assert.equal(main.at(-1).when + main.at(-1).duration, end);
  const listed = (samples) =>
    samples
      .filter(({ calls, duration }) => calls.length > 0 && duration >= 500)
      .map(
        ({ calls, duration }) =>
          `${calls.map(({ name }) => name).join(' in ')} ${Math.round(duration / 1000)}`,
      );
  return [listed(main), listed(elsewhere)];
}

test('a script that the engine calls back is counted once, and an engine call in no self time goes to its caller', () => {
  const mainOf = (roomMs, functions) => layOut(new FrameLayout(), roomMs, functions)[0];
  assert.deepEqual(mainOf(42, { outer: [42, 42], inner: [40, 40] }), ['inner 40', 'outer 2']);
  assert.deepEqual(mainOf(50, { outer: [1, 45], inner: [4, 4] }), [
    'inner 4',
    'outer 1',
    '(engine call) in outer 40',
    '(Godot engine) 5',
  ]);
  assert.deepEqual(mainOf(50, { inner: [4, 45, 30] }), ['inner 4', '(Godot engine) 46']);
});

test("a function once seen on another thread is no cause of the main thread's hitch, unless the main thread called it", () => {
  const layout = new FrameLayout();
  assert.deepEqual(layOut(layout, 2, { outer: [2, 2], job: [9, 9, 50] }), [['outer 2'], ['job 9']]);
  assert.deepEqual(layOut(layout, 40, { outer: [40, 40], job: [35, 35, 90] }), [['outer 40'], ['job 35']]);
  assert.deepEqual(layOut(layout, 40, { outer: [5, 40], job: [35, 35, 90] }), [['outer 5', 'job 35'], []]);
});

test('a Godot that stops at an error is resumed, and one that is not understood is let go', async (t) => {
  const warnings = new Inbox();
  const profiler = new ScriptProfiler({
    onFrame: assert.fail,
    onWarning: (message) => warnings.add(message),
  });
  t.after(() => profiler.close());
  const godot = connect(Number(new URL(await profiler.listen()).port), '127.0.0.1');
  const say = (message) => {
    const bytes = encodeVariant(message);
    for (const piece of [Buffer.of(bytes.length, 0), Buffer.of(0, 0), bytes]) godot.write(piece);
  };
  say(['debug_enter', 7, [false, 'Invalid call.', true, 7]]);
  const [answer] = await once(godot, 'data');
  assert.deepEqual(new VariantReader(answer.subarray(4)).read(), ['continue', 7, []]);
  // Before 4.2, a message had no thread.
  say(['debug_enter', [false, 'Invalid call.', true]]);
  await once(godot.resume(), 'close');
  assert.match(warnings.items.join('\n'), /resumed at once[^]*not understood/);
});
