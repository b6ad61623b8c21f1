// The header on ARM64 Linux, cross-compiled and run under QEMU. It times frames there, and samples nothing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ensureCommand } from '../../scripts/lib/debian.mjs';
import { conform } from '../support/conformance';
import { compile, fixture, runSampled } from '../support/native';
import { ofType } from '../support/sdkGame';

const source = fixture('senders/game.c');
const game = await compile('aarch64-linux-gnu-gcc', source, 'conformance-arm64', ['-O2', '-static']);
const command = [await ensureCommand('qemu-aarch64', ['qemu-user']), game];

conform('C on ARM64 Linux', { command, source });

test("on ARM64 it says why there are no samples, and still sends the thread's clocks", async (t) => {
  const { stream } = await runSampled(t, command, { GAME_PORT: '-1' });
  assert.match((await stream.find(ofType('unavailable'))).reason, /only on x86-64/);
  const { stretches } = await stream.find(ofType('usage'));
  assert.ok(
    stretches.some((ns, i) => i % 3 === 1 && ns > 0),
    'the thread ran',
  );
});
