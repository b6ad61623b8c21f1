// What every sender that samples has to do alike. Its game has the actions `burn` and `crash out`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maxStackDepth, maxStacksPerFrame } from '../../protocol/limits';
import { BadLine, parseGameLine } from '../../protocol/parse';
import { isWait, sampleRequest, samplesIn, totalOf, usageIn } from './samples';
import { ofType, watch } from './sdkGame';

const isRunning = (sample) => sample.calls.length > 0 && !isWait(sample);

/** While it burns, the game computes for 30 ms of each frame, and sleeps for 12. */
export function testEvidence(play) {
  test("with no sampling, it sends its thread's clocks after the frames that they cover", async (t) => {
    const { viewer, quit } = await play(t);
    const perMs = { ns: 1e6, us: 1e3 }[viewer.items[0].unit];
    await viewer.find(({ type }) => type === 'usage' && usageIn(viewer.items).length > 700 * perMs);
    const { length, ran } = usageIn(viewer.items);
    assert.ok(ran > 0 && ran < length / 2, `It ran for ${ran} of ${length}, although it mostly sleeps.`);
    const at = viewer.items.findIndex(ofType('usage'));
    assert.ok(viewer.items.slice(0, at).some((item) => item[0] + item[1] >= viewer.items[at].when));
    await quit();
    assert.ok(!viewer.items.some(({ type }) => type === 'profile' || type === 'stacks'));
  });

  test('each viewer gets samples in the form that it asks for', async (t) => {
    const { viewer, port, press, quit } = await play(t);
    const perMs = { ns: 1e6, us: 1e3 }[viewer.items[0].unit];
    const released = await watch(t, port);
    assert.equal(viewer.items[0].sampling, true);
    viewer.send(sampleRequest);
    released.send({ type: 'sample', on: true });
    press('burn');
    const has = (condition, ms) => totalOf(samplesIn(viewer.items), condition) > ms * perMs;
    await viewer.find(({ type }) => type === 'profile' && has(isRunning, 300) && has(isWait, 50));
    const isLong = (notice) => notice.type === 'stacks' && totalOf(notice.stacks) > 15 * perMs;
    const notice = await released.find(isLong);
    await released.find(ofType('profile'));
    await quit();

    assert.equal(viewer.items.some(ofType('stacks')), false);
    const { when, stacks } = notice;
    const frame = released.items.slice(0, released.items.indexOf(notice)).findLast((item) => item[0] <= when);
    assert.ok(when <= frame[0] + frame[1] && totalOf(stacks) <= frame[1] + 5 * perMs);
    assert.ok(
      stacks.length <= maxStacksPerFrame && stacks.every(({ calls }) => calls.length <= maxStackDepth),
    );
    assert.ok(!released.items.some(({ type, thread, unit }) => type === 'profile' && (thread || unit)));
    assert.ok(!samplesIn(released.items).some(isWait));
    for (const item of [...viewer.items, ...released.items]) {
      assert.ok(!(parseGameLine(JSON.stringify(item)) instanceof BadLine));
    }
  });
}

export function testExitInFreeze(play) {
  test('a freeze that ends in exit(0) is its last word', async (t) => {
    const { viewer, quit } = await play(t);
    await quit('crash out');
    const last = viewer.items.findLast(({ type = 'frame' }) => /^(frame|freeze|pause)$/.test(type));
    assert.equal(last.type, 'freeze');
    assert.ok(last.duration >= 790 * { ns: 1e6, us: 1e3 }[viewer.items[0].unit]);
  });
}
