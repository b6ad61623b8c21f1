// Twenty games, each with a `forward` of its own, into a real VictoriaMetrics.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { ensureFromSid } from '../../scripts/lib/sid.mjs';
import { seededRandom } from '../../src/frames/compare/random';
import { scratch } from '../support/captures';
import { FakeGame } from '../support/fakeGame';
import { cliPath, runProgram } from '../support/native';
import { freePort } from '../support/relay';
import { frames, hello } from '../support/streams';

const program = await ensureFromSid('victoria-metrics', 'usr/bin/victoria-metrics');

/** The store has no event for being up, or for having indexed what it took. */
async function until(check) {
  for (;;) {
    const result = await check().catch(() => undefined);
    if (result) return result;
    await delay(200);
  }
}

test('the p50 and p99 of a fleet are within 5% of the exact ones', async (t) => {
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [
    `-httpListenAddr=${address}`,
    `-storageDataPath=${scratch('store')}`,
    '-search.latencyOffset=0s',
  ];
  runProgram(t, [program, ...flags]);
  const query = async (text) => {
    const answer = await fetch(`http://${address}/api/v1/query?nocache=1&query=${encodeURIComponent(text)}`);
    return Number((await answer.json()).data.result[0].value[1]);
  };
  await until(() => query('1'));

  const random = seededRandom(20);
  const fleet = Array.from({ length: 20 }, (_, machine) =>
    Array.from(
      { length: 3600 },
      () => (6 + machine) * (random() < 0.02 ? 2 + 4 * random() : 0.9 + 0.2 * random()),
    ),
  );
  await Promise.all(
    fleet.map(async (timesMs) => {
      const game = await FakeGame.during(t);
      const args = ['forward', '--otlp', `http://${address}/opentelemetry`, '--port', String(game.port)];
      runProgram(t, [process.execPath, cliPath, ...args], { OTEL_METRIC_EXPORT_INTERVAL: '2000' });
      await game.send(hello({ name: 'kart' }), ...frames(timesMs));
    }),
  );

  const sorted = Float64Array.from(fleet.flat()).sort();
  const buckets = 'increase_pure(frame_stats.frame.duration_bucket[1h])';
  await until(async () => (await query(`sum(${buckets})`)) === sorted.length);
  for (const share of [0.5, 0.99]) {
    const exactMs = sorted[Math.ceil(share * sorted.length) - 1];
    const storedMs = 1000 * (await query(`histogram_quantile(${share}, sum(${buckets}) by (vmrange))`));
    t.diagnostic(`p${100 * share}: ${storedMs.toFixed(2)} ms, exactly ${exactMs.toFixed(2)}`);
    assert.ok(Math.abs(storedMs / exactMs - 1) < 0.05);
  }
  t.diagnostic(`${(await query('count({__name__=~"frame_stats.*"})')) / fleet.length} series a game`);
});
