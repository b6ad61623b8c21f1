import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test, type TestContext } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { counterRecord, frameRecord, textRecord, zoneRecord } from '../../../sdk/src/core/ring';
import { maxBatchRecords } from '../../../protocol/page';
import { linesOfBatch } from '../../../sdk/src/relay/batch';
import { maxPageMessageBytes, maxPages } from '../../../sdk/src/relay/gateway';
import { startRelay } from '../../../sdk/src/relay/index';
import { openRelay, Watcher } from '../../support/relay';
import { FakePage } from './fakePage';

async function watchPage(t: TestContext, hello?: object) {
  const relay = await openRelay(t, { root: '/games/mine' });
  const page = await FakePage.open(t, relay.url, hello);
  const watcher = new Watcher(t, relay.port);
  await watcher.greeted();
  return { relay, page, watcher };
}

test('a batch reaches viewers as frames and notices, in the order of recording', async (t) => {
  const { page, watcher } = await watchPage(t);
  page.sendBatch({
    names: { 1: 'physics', 129: 'draws' },
    records: [
      [zoneRecord, 1, 1, 2],
      [counterRecord, 129, 7, 0],
      [frameRecord, 0, 16, 4],
      [frameRecord, 90, 10, null],
    ].flat(),
    notices: [[12, '{"type":"pause"}']],
  });
  await watcher.until(() => watcher.frames.length === 2);
  assert.deepEqual(watcher.messages.slice(1), [
    [0, 16e6, { work: 4e6, zones: [['physics', 1e6, 2e6]], counters: { draws: 7 } }],
    { type: 'pause' },
    [90e6, 10e6],
  ]);
});

test('nothing but the protocol reaches the port, and a page cannot choose the root', async (t) => {
  const relay = await openRelay(t, { root: '/games/mine' });
  const page = await FakePage.open(t, relay.url, { root: '/elsewhere', unit: 's', extra: 'x' });
  await page.hears('start');
  const viewer = connect(relay.port, '127.0.0.1').setEncoding('utf8');
  let text = '';
  viewer.on('data', (piece: string) => (text += piece));
  await once(viewer, 'data');

  const lines = [
    'GET / HTTP/1.1',
    '{"type":"shell"}',
    '{"type":"hello","protocol":1,"root":"/"}',
    '[1]\nQUIT',
  ];
  for (const line of lines.slice(0, 2)) page.socket.send(line);
  page.socket.send(Buffer.from([0xff, 0, 10]));
  page.sendBatch({ notices: lines.map((line) => [0, line]) });
  page.sendBatch({
    records: [textRecord, 1e15, 0, 0, zoneRecord, 9, 0, 1, frameRecord, 0, 1, 0, frameRecord, 'QUIT', 1, 0],
  });
  page.sendBatch({ notices: [[0, '{"type":"mark","when":1,"label":"a\\nb","extra":"x"}']] });
  page.socket.close();
  await once(viewer, 'end');
  assert.deepEqual(text.split('\n'), [
    '{"type":"hello","protocol":1,"name":"page","unit":"ns","root":"/games/mine","sampling":true}',
    '{"type":"mark","when":1,"label":"a\\nb"}',
    '',
  ]);
});

test('no batch makes the relay throw, or spoils the next one', () => {
  const junk = fc.oneof(fc.integer({ min: -1, max: 6 }), fc.double(), fc.jsonValue({ maxDepth: 1 }));
  const batch = fc.record({
    thread: junk,
    names: fc.oneof(junk, fc.dictionary(fc.nat(200).map(String), junk)),
    records: fc.array(junk, { maxLength: 40 }),
    notices: fc.array(fc.oneof(junk, fc.tuple(junk, fc.string()))),
  });
  fc.assert(
    fc.property(batch, (fields) => {
      linesOfBatch(fields);
      assert.deepEqual(linesOfBatch({ names: {}, records: [frameRecord, 1, 2, null], notices: [] }), [
        '[1000000,2000000]',
      ]);
    }),
    { numRuns: 1000 },
  );
});

test('a batch is cut at the most that a page can hold', async (t) => {
  const { page, watcher } = await watchPage(t);
  page.sendFrames(Array<number>(3 * maxBatchRecords).fill(1));
  page.mark('end');
  await watcher.marked('end');
  assert.equal(watcher.frames.length, maxBatchRecords);
});

test('evidence of the wrong shape is ignored', async (t) => {
  const { page, watcher } = await watchPage(t);
  watcher.live.setSampling(true);
  await page.startsSampling();
  const loop = {
    samples: [{ timestamp: 40, stackId: 0 }],
    stacks: [{ frameId: 1, parentId: 0 }],
    frames: [],
  };
  for (const value of [
    null,
    7,
    [null],
    [{ startTime: { toString: 0, valueOf: 0 } }],
    { samples: [null] },
    loop,
  ]) {
    page.sendFrames([16, 16, 90]);
    page.send({ type: 'trace', trace: value, skewNs: 0 });
    page.send({ type: 'scripts', scripts: value, skewNs: 0 });
    page.send({ type: 'graphics', bursts: value, stalls: value, spans: value, skewNs: 0 });
    page.send({ type: 'spans', functions: value, spans: value, skewNs: 0 });
    page.send({ type: 'spans', functions: [], spans: value, skewNs: 0 });
    page.send({ type: 'hooks', from: value, to: value });
  }
  page.mark('end');
  await watcher.marked('end');
  assert.deepEqual([watcher.frames.length, watcher.notices('spans'), watcher.notices('stall')], [18, [], []]);
});

test('a message over the size limit closes its page alone', async (t) => {
  const { relay, page } = await watchPage(t);
  page.socket.send('x'.repeat(maxPageMessageBytes + 1));
  assert.equal((await once(page.socket, 'close'))[0], 1009);
  await relay.logs(/Max payload size exceeded/);
  await (await FakePage.open(t, relay.url)).hears('start');
});

test('a page past the limit is refused', async (t) => {
  const relay = await openRelay(t, { port: 0 });
  for (let i = 0; i < maxPages; i++) await FakePage.open(t, relay.url);
  await assert.rejects(FakePage.open(t, relay.url), /403/);
});

test('a page is told that its port is taken, and gets it when the other page leaves', async (t) => {
  const { relay, page, watcher } = await watchPage(t);
  const second = await FakePage.open(t, relay.url, { name: 'second' });
  assert.match(String((await second.hears('ready')).message), /in use/);
  page.socket.close();
  await second.hears('start');
  await watcher.until(() => watcher.session.hello.name === 'second');
});

test('a port that is taken is an error, and the relay still closes', async (t) => {
  const { listen } = await openRelay(t);
  const second = startRelay({ listen });
  assert.match(String((await second.ready).error), /in use/);
  await second.close();
});

test('pages that are killed at any stage leave no socket or timer behind', async (t) => {
  const timers = {
    set: t.mock.method(globalThis, 'setInterval'),
    clear: t.mock.method(globalThis, 'clearInterval'),
  };
  const relay = await openRelay(t);
  const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind.startsWith('TCP')).length;
  const socketsBefore = sockets();
  for (let i = 0; i < 300; i++) {
    const page = await FakePage.open(t, relay.url);
    if (i % 3 > 0) await page.hears('start');
    if (i % 3 > 1)
      await once(
        connect(relay.port, '127.0.0.1')
          .on('error', () => {})
          .resume(),
        'data',
      );
    page.sendFrames([16, 16]);
    page.socket.terminate();
  }
  const isRunning = ({ result }: { result: unknown }) =>
    !timers.clear.mock.calls.some((call) => call.arguments[0] === result);
  while (sockets() > socketsBefore || timers.set.mock.calls.some(isRunning)) await nextTurn();
  assert.equal((await (await FakePage.open(t, relay.url)).hears('ready')).port, relay.port);
});
