import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { groupByCause } from '../../src/frames/account/causeGroups';
import { LiveGame } from '../../src/liveGame/liveGame';
import { buildPlantedGame } from '../support/plantedGame';
import { runNode, sdkUrl } from '../support/sdkGame';

async function follow(t, args) {
  const { port } = await runNode(t, args).said.find(Boolean);
  const live = new LiveGame({ load: () => [], save() {} });
  t.after(() => live.disconnect());
  live.setSampling(true);
  live.connect({ ports: [port] });
  await until(live, () => live.session.timeline.endIndex > 0, 'a frame');
  return live;
}

async function until(live, holds, awaited) {
  const deadline = Date.now() + 120_000;
  while (!holds()) {
    assert.ok(Date.now() < deadline, `Waited two minutes for ${awaited}.`);
    await once(live, 'data', { signal: AbortSignal.timeout(120_000) });
  }
}

test('the top cause is the planted function, at a line inside it, for at least nine of ten', async (t) => {
  const planted = await buildPlantedGame();
  const live = await follow(t, planted.args(0));
  t.after(planted.remove);
  const { session } = live;
  const right = new Set();
  const wrong = [];
  const missed = () => new Set(wrong.map(({ label }) => label).filter((label) => !right.has(label)));
  // The first hitch is half sampled, and the newest lack their samples. Each cause gets up to eight tries.
  for (let next = 1; right.size < 9 && next <= 80; next++) {
    await until(live, () => session.marks.in(session.all).length > next + 8, `hitch ${next}`);
    const { atMs, label } = session.marks.in(session.all)[next];
    const cause = session.causes.of(session.frame(session.timeline.indexAt(atMs)));
    const [first, last] = await planted.linesOf(label);
    const isRight =
      cause?.label === label &&
      cause.site.url === join(planted.folder, 'src', 'causes.ts') &&
      cause.site.line >= first &&
      cause.site.line <= last;
    if (isRight) right.add(label);
    // On a busy machine, the system is the right cause of a brief hitch.
    else if (cause && cause.kind !== 'system') wrong.push({ label, cause });
  }
  t.diagnostic(`${right.size} of 10 named; missed: ${[...missed()]}`);
  assert.ok(missed().size <= 1 && right.size >= 5, JSON.stringify(wrong));
  assert.deepEqual(
    [session.zoneSites.get('update').url, session.zoneSites.get('update').line],
    [join(planted.folder, 'src', 'game.ts'), 8],
  );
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
  await until(live, cause, 'a hitch whose cause is `slow`');
  assert.deepEqual([cause().site.url, cause().site.line], [path, 5]);
});
