import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { groupByCause } from '../../src/frames/analysis/causes';
import { LiveGame } from '../../src/liveGame/liveGame';
import { buildPlantedGame } from '../support/plantedGame';
import { runNode, sdkUrl } from '../support/sdkGame';

async function follow(t, args) {
  const { port } = await runNode(t, args).said.find(Boolean);
  const live = new LiveGame({ load: () => [], save() {} });
  t.after(() => live.disconnect());
  live.setSampling(true);
  live.connect({ ports: [port] });
  return live;
}

test('the top cause is the planted function, at a line inside it, for at least nine of ten', async (t) => {
  const planted = await buildPlantedGame();
  const live = await follow(t, planted.args(0));
  t.after(planted.remove);
  const { session } = live;
  // The first is half sampled, and the last lacks its stacks. Any machine may spoil one round of the three.
  while (session.marks.in(session.all).length < 35) await once(live, 'data');

  const wrong = [];
  for (const { atMs, label } of session.marks.in(session.all).slice(1, 31)) {
    const cause = session.causes.of(session.frame(session.timeline.indexAt(atMs)));
    const [first, last] = await planted.linesOf(label);
    const isRight =
      cause?.label === label &&
      cause.site.url === join(planted.folder, 'src', 'causes.ts') &&
      cause.site.line >= first &&
      cause.site.line <= last;
    if (!isRight) wrong.push({ label, cause });
  }
  const labels = wrong.map(({ label }) => label);
  const misses = [...new Set(labels.filter((label, i) => labels.indexOf(label) < i))];
  t.diagnostic(`${10 - misses.length} of 10 named; ${wrong.length} of 30 hitches missed`);
  assert.ok(misses.length <= 1, JSON.stringify(wrong));
  assert.deepEqual(
    [session.zoneSites.get('update').url, session.zoneSites.get('update').line],
    [join(planted.folder, 'src', 'game.ts'), 8],
  );
  assert.equal(groupByCause(session.causes.in(session.all))[0].label, 'serialise');
});

test('a game that a loader compiles in memory is traced to its own lines', async (t) => {
  const planted = await buildPlantedGame();
  const path = join(planted.folder, 'game.mts');
  const source = [
    `import { startStatsServer } from '${sdkUrl}';`,
    'interface Unused { only: string }',
    'const stats = startStatsServer({ port: 0 });',
    'function slow(ms: number): void {',
    '  for (const end = performance.now() + ms; performance.now() < end; );',
    '}',
    'console.log(JSON.stringify(await stats.ready));',
    'for (let i = 0; ; i++) { stats.frame(); slow(i % 50 ? 1 : 100); }',
  ];
  await writeFile(path, source.join('\n'));
  const live = await follow(t, ['--import', 'tsx', path]);
  t.after(planted.remove);
  const cause = () =>
    groupByCause(live.session.causes.in(live.session.all)).find((group) => group.label === 'slow')?.cause;
  while (!cause()) await once(live, 'data');
  assert.deepEqual([cause().site.url, cause().site.line], [path, 5]);
});
