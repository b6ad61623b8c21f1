import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'node:test';
import fc from 'fast-check';
import { originsOfHost, whyForbidden } from '../../../sdk/src/relay/origins';
import { openRelay } from '../../support/relay';

/** The status of the answer to an upgrade with exactly these headers, which a WebSocket client would tidy. */
async function statusOf(port: number, headers: { origin?: string; host?: string }): Promise<number> {
  const socket = connect(port, '127.0.0.1');
  const lines = Object.entries({
    host: `127.0.0.1:${port}`,
    connection: 'Upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': 13,
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
    ...headers,
  }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`GET / HTTP/1.1\r\n${lines.join('')}\r\n`);
  const [answer] = (await once(socket, 'data')) as [Buffer];
  socket.destroy();
  return Number(answer.toString().split(' ')[1]);
}

test('pages of loopback origins, and of those that are listed, are accepted', async (t) => {
  const listed = ['https://game.example', 'file://'];
  const { listen } = await openRelay(t, { origins: listed });
  for (const origin of ['http://localhost:3000', 'https://127.0.0.1', 'http://[::1]:8080', ...listed])
    assert.equal(await statusOf(listen, { origin }), 101, origin);
});

test('an origin that only resembles an allowed one is refused', async (t) => {
  const { listen } = await openRelay(t, { origins: ['https://game.example'] });
  const origins = [
    ...['', 'null', 'file://', 'localhost', 'http://', 'http://[', 'ws://localhost', 'http://localhost/path'],
    ...['http://localhost.other.example', 'http://127.0.0.1.other.example', 'http://localhost@other.example'],
    ...['http://game.example', 'https://game.example:8443', 'https://game.example.other.example'],
  ];
  for (const origin of origins) assert.equal(await statusOf(listen, { origin }), 403, origin);
  assert.equal(await statusOf(listen, {}), 403);
});

test('a host that is not this machine is refused, whatever the origin', async (t) => {
  const { listen } = await openRelay(t);
  for (const host of ['other.example', 'localhost.other.example', 'a@localhost', 'localhost/x', '[', ':', ''])
    assert.equal(await statusOf(listen, { origin: 'http://localhost', host }), 403, host);
});

test('a page that keeps being refused is logged once', async (t) => {
  const { listen, logged } = await openRelay(t);
  for (let i = 0; i < 3; i++) await statusOf(listen, { origin: 'https://other.example' });
  assert.deepEqual(logged, [
    'Refused a page, because its origin, https://other.example, is not an allowed one.',
  ]);
});

test("a dev server's own origins are its addresses and the names that it allows", () => {
  const isOwn = (host: string) => originsOfHost(host, ['desk.test', '.lan.test']).includes(`http://${host}`);
  for (const host of [
    '192.0.2.7:5173',
    '[2001:db8::1]:5173',
    'a.localhost',
    'desk.test:1',
    'lan.test',
    'a.lan.test',
  ])
    assert.ok(isOwn(host), host);
  for (const host of [
    'other.test',
    'a.desk.test',
    'plan.test',
    'lan.test.other.test',
    'other.test/.localhost',
  ])
    assert.ok(!isOwn(host), host);
});

test('no header makes a check throw', () => {
  const header = fc.option(
    fc.oneof(fc.string({ unit: 'binary' }), fc.webUrl(), fc.stringMatching(/^[\w.:[\]-]+$/)),
    { nil: undefined },
  );
  fc.assert(
    fc.property(header, header, fc.array(fc.string()), (origin, host, allowed) => {
      whyForbidden({ origin, host }, [...allowed, ...originsOfHost(host, allowed)]);
    }),
    { numRuns: 2000 },
  );
});
