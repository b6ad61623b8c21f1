import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { args, main, say } from '../support/child';
import { framesInAnHour, gameFrames, hello, withSamples } from '../support/load';

function* pieces(): Generator<string> {
  let text = JSON.stringify(hello) + '\n';
  for (const message of withSamples(gameFrames(Number(args[0]) * framesInAnHour, true))) {
    text += JSON.stringify(message) + '\n';
    if (text.length < 1 << 16) continue;
    yield text;
    text = '';
  }
  yield text;
}

/** Sends hours of frames as fast as its viewer reads them. */
main(async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  void say((server.address() as AddressInfo).port);
  const [socket] = await once(server, 'connection');
  await pipeline(pieces(), socket.resume());
  await once(socket, 'close');
});
