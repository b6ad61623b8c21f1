import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { maxNamedCauses } from '../../../src/forward/limits';
import { Tally } from '../../../src/forward/tallies';
import { run, scratch } from '../../support/captures';
import { FakeGame, stutteringAt430 } from '../../support/fakeGame';
import { listenForOtlp } from '../../support/otlp';
import { freePort } from '../../support/relay';
import { rootDir, runNode, sdkUrl } from '../../support/sdkGame';
import { hello } from '../../support/streams';

const bin = join(rootDir, 'sdk/bin/frame-stats.js');
const duration = 'frame_stats.frame.duration';
const framesIn = (request) => request[duration].reduce((sum, { count }) => sum + count, 0);

function forward(t, endpoint, games, env = {}) {
  const ports = games.flatMap(({ port }) => ['--port', String(port)]);
  return runNode(t, [bin, 'forward', '--otlp', endpoint.url, '--attribute', 'gpu=test', ...ports], {
    env: { ...process.env, OTEL_METRIC_EXPORT_INTERVAL: '100', ...env },
  });
}

test('every game is counted, through a restart, with the standard variables and what is left at the end', async (t) => {
  const endpoint = await listenForOtlp(t);
  const [kart, golf] = [await FakeGame.listen(), await FakeGame.during(t)];
  const env = { OTEL_EXPORTER_OTLP_HEADERS: 'x-key=secret', OTEL_RESOURCE_ATTRIBUTES: 'lab=north' };
  const command = forward(t, endpoint, [kart, golf], env);
  await kart.send(hello({ name: 'kart' }), ...stutteringAt430(2), { type: 'dropped', frames: 7 });
  await golf.send(hello({ name: 'golf' }), ...stutteringAt430(1));
  await kart.quit();
  await (await FakeGame.during(t, kart.port)).send(hello({ name: 'kart' }), ...stutteringAt430(1));
  await endpoint.find((request) => framesIn(request) === 4 * 430);
  command.child.kill('SIGINT');
  assert.equal(await command.exited, 0, command.stderr);

  const last = endpoint.items.at(-1);
  const ofKart = (name) => last[name].filter(({ game }) => game === 'kart');
  assert.deepEqual(
    [last.path, last.headers['content-type'], last.headers['x-key'], last.resource.lab, last.resource.gpu],
    ['/v1/metrics', 'application/x-protobuf', 'secret', 'north', 'test'],
  );
  const [{ count, sum, scale, positive }] = ofKart(duration);
  assert.deepEqual(
    [count, sum.toFixed(3), positive.counts[0], positive.counts.at(-1)],
    [1290, '3.000', 1287, 3],
  );
  const topSeconds = 2 ** ((positive.offset + positive.counts.length) / 2 ** scale);
  assert.ok(topSeconds >= 0.02 && topSeconds < 0.021, String(topSeconds));
  assert.deepEqual(
    [...ofKart('frame_stats.hitches'), ...ofKart('frame_stats.frames.dropped')].map(({ value }) => value),
    [3, 7],
  );
});

test("a game that it starts has its hitches counted by cause, and the game's end is its own", async (t) => {
  const endpoint = await listenForOtlp(t);
  const game = `import { startStatsServer } from '${sdkUrl}';
    const stats = startStatsServer({ port: 0 });
    const spin = (ms) => { for (const end = performance.now() + ms; performance.now() < end; ); };
    function findPath() { for (const end = performance.now() + 100; performance.now() < end; ); }
    for (let i = 1; i <= 1000; i++) { stats.frame(); spin(2); if (i % 200 === 100) findPath(); }`;
  const args = ['--port', String(await freePort()), '--', process.execPath, scratch('game.mjs', game)];
  const { code, stderr } = await run(process.execPath, [bin, 'forward', '--otlp', endpoint.url, ...args]);
  assert.equal(code, 0, stderr);
  assert.ok(framesIn(endpoint.items[0]) >= 990, stderr);
  const hitches = endpoint.items[0]['frame_stats.hitches'];
  assert.ok(
    hitches.some(({ cause }) => cause === 'findPath'),
    JSON.stringify(hitches),
  );
});

for (const [status, message] of [
  [401, /it answered 401 Unauthorized\. Check OTEL_EXPORTER_OTLP_HEADERS/],
  [0, /did not answer in time/],
] as const) {
  test(`an endpoint that ${status ? 'refuses' : 'hangs'} costs one message, no header and no frame`, async (t) => {
    const endpoint = Object.assign(await listenForOtlp(t), { status });
    const game = await FakeGame.during(t);
    const command = forward(t, endpoint, [game], {
      OTEL_EXPORTER_OTLP_HEADERS: 'x-key=secret',
      OTEL_METRIC_EXPORT_TIMEOUT: '300',
      OTEL_EXPORTER_OTLP_TIMEOUT: '200',
    });
    await game.send(hello(), ...stutteringAt430(1));
    await endpoint.find((_, index) => index === 2);
    Object.assign(endpoint, { status: 200 });
    await endpoint.find((request) => request.status === 200 && framesIn(request) === 430);
    command.child.kill('SIGINT');
    assert.equal(await command.exited, 0);
    assert.match(command.stderr, message);
    assert.match(command.stderr, /Sent 430 frames to/);
    assert.doesNotMatch(command.stderr, /secret/);
  });
}

// Field 1 holds a message whose own field 1, the count of rejected points, is 3.
const rejection = Buffer.from([0x0a, 2, 0x08, 3]);

for (const [what, answer, message] of [
  ['rejects the points', { type: 'application/x-protobuf', body: rejection }, /rejected some or all/],
  ['is a login page', { type: 'text/html', body: '\n<html>Sign in</html>' }, /such as a login page/],
  ['answers in words', { type: 'application/json', body: '{"error":"sign in"}' }, /other than OTLP/],
]) {
  test(`an endpoint that ${what} is sent nothing, and the command fails`, async (t) => {
    const endpoint = Object.assign(await listenForOtlp(t), { answer });
    const game = await FakeGame.during(t);
    const command = forward(t, endpoint, [game]);
    await game.send(hello(), ...stutteringAt430(1));
    await endpoint.find((request) => framesIn(request) === 430);
    command.child.kill('SIGINT');
    assert.equal(await command.exited, 2);
    assert.match(command.stderr, message);
    assert.match(command.stderr, /Sent 0 frames, and lost 430 frames\.\nerror: Nothing was delivered/);
  });
}

test('causes are a bounded set of labels, and every hitch is counted', () => {
  const tally = new Tally('kart', '6327');
  for (let i = 0; i < 1000; i++) tally.addHitch({ kind: 'function', label: `f${i}` });
  assert.equal(tally.causes.length, maxNamedCauses + 2);
  assert.deepEqual(tally.causes.at(-1), { kind: 'function', cause: 'other', hitches: 1000 - maxNamedCauses });
});

test("neither a game's import nor another command holds OpenTelemetry", () => {
  for (const name of ['node.js', 'browser.js', 'vite.js', 'cli.js'])
    assert.doesNotMatch(readFileSync(join(rootDir, 'sdk/dist', name), 'utf8'), /opentelemetry\.js\.api/);
});
