import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compare } from '../../../../src/frames/compare/compare';
import { sinceBaseline } from '../../../../src/frames/compare/sinceBaseline';
import { replay } from '../../../../src/frames/history/replay';
import { framesOf, play, steadyScript } from '../../../support/scriptedGames';
import { sessionFrom } from '../../../support/streams';

const script = (follows, levels = [8, 20, 11, 6, 15], lengths = [500, 700, 400, 800, 600]) => ({
  follows,
  scenes: levels.map((ms, i) => ({ length: lengths[i], fromMs: ms, toMs: ms })),
});
const quiet = { spread: 0.04, runSpread: 0, spikeChance: 0 };
const run = (played, take, marked) => framesOf(play(played, { ...quiet, ...take }), marked);

for (const follows of ['frame', 'time']) {
  test(`a script that follows the ${follows} is paired so, though the later run starts late and ends early`, async () => {
    const late = { seed: 2, from: 0.1, to: 0.9, slowDown: () => 1.2 };
    const { pairing, figures } = await compare(run(script(follows), { seed: 1 }), run(script(follows), late));
    assert.equal(pairing.by, follows);
    assert.match(pairing.text, /Frames with no twin are left out: \d+% of Before\.$/);
    assert.equal(figures[0].verdict, 'worse');
    assert.ok(Math.abs(figures[0].before / figures[0].after - 1.2) < 0.02);
  });
}

test('marks pair scenes that last differently, so a longer stay in a fast one hides no slow-down', async () => {
  const lingering = script('time', undefined, [500, 700, 400, 3000, 600]);
  const [before, after] = [
    run(script('time'), { seed: 1 }, true),
    run(lingering, { seed: 2, slowDown: () => 1.1 }, true),
  ];
  const comparison = await compare(before, after);
  assert.ok(comparison.after.figures.averageFps > comparison.before.figures.averageFps);
  assert.deepEqual([comparison.pairing.by, comparison.verdict], ['marks', 'worse']);
});

test('a slow-down of one scene is found, and the summary says where it lies', async () => {
  const after = run(script('time'), { seed: 2, slowDown: (scene) => (scene === 3 ? 1.4 : 1) }, true);
  const { summary } = await compare(run(script('time'), { seed: 1 }, true), after);
  assert.match(
    summary,
    /^Worse: [\d.]+ → [\d.]+ ms a frame\. The change lies from 0:16 to 0:24 \(after the mark "scene 3"\)\.$/,
  );
});

test('a steady game that now has a slow part is worse there', async () => {
  const flat = script('frame', [10, 10, 10], [1000, 1000, 1000]);
  const after = run(flat, { seed: 2, slowDown: (scene) => (scene === 1 ? 1.5 : 1) });
  assert.match((await compare(run(flat, { seed: 1 }), after)).summary, /^Worse: .* from 0:10 to 0:25\.$/);
});

test('runs that do not resemble each other are not paired, and no longer recording is advised', async () => {
  const other = script('time', [30, 9, 10, 28, 12], [900, 300, 600, 500, 700]);
  const { pairing, verdict, summary } = await compare(
    run(script('time'), { seed: 1 }),
    run(other, { seed: 2 }),
  );
  assert.deepEqual([pairing.by, verdict], ['none', 'too few frames']);
  assert.match(pairing.text, /do not resemble each other/);
  assert.match(summary, /Play the same script in each, or mark its scenes\.$/);
});

test('several runs a side are judged by the spread between them', async () => {
  let seed = 0;
  const runs = (...factors) =>
    factors.map((factor) => run(script('frame'), { seed: ++seed, slowDown: () => factor }));
  const scattered = await compare(runs(1, 1.15, 0.92), runs(1.08, 0.95, 1.18));
  assert.equal(scattered.verdict, 'within noise');
  assert.equal((await compare(runs(1, 1.01, 0.99), runs(1.06, 1.07, 1.08))).verdict, 'worse');
  assert.equal((await compare(runs(1, 1.01, 0.99), runs(1.1))).verdict, 'worse');
  const disturbed = await compare(runs(1, 1.5, 1.01, 0.99), runs(1.1, 1.11, 1.09));
  assert.equal(disturbed.verdict, 'worse');
  assert.match(disturbed.notes[0], /^Run 2 of Before is set aside/);
  assert.match((await compare(runs(1, 1.3), runs(1.1, 1.5))).summary, /runs of one build differ as much/);
});

test('a live game is compared from the end of a baseline of its own run, or from a later change of a control', async () => {
  const { session } = run(steadyScript(500), { seed: 1, slowDown: () => 1.78 });
  const saved = sessionFrom([...replay(session, { fromMs: 2000, toMs: Infinity })]);
  const baseline = { session: saved, range: saved.all };
  const add = (count, ms) => {
    for (let frame = 0; frame < count; frame++) session.apply([session.timeline.endMs, ms + (frame % 5)]);
  };
  const later = () => sinceBaseline({ session, range: session.all }, baseline);
  add(200, 16);
  assert.deepEqual([later().since, session.timeline.spanOf(later().range)], ['the baseline', [500, 700]]);

  session.apply({ type: 'controls', controls: [{ name: 'boids', kind: 'number', value: 10 }] });
  session.apply({ type: 'value', name: 'boids', value: 900 });
  add(20, 248);
  assert.equal(later().since, 'the change to boids 900');
  assert.match((await compare(baseline, later())).summary, /^Worse: 17\.\d → 250 ms a frame\./);
  assert.equal(sinceBaseline(run(steadyScript(900), { seed: 2 }), baseline).since, undefined);
});
