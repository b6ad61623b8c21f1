import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { startStatsServer } from 'frame-stats';
import { main, say, sleepUntil } from '../support/child';
import { fps } from '../support/load';

const warmUpFrames = 5 * fps;
const timedFrames = 10 * fps;

export type FrameCosts = Record<'empty' | 'ours' | 'peer', number[]>;

/** Each contestant runs once in every frame, in rotating order, so that all meet the same cold caches. */
main(async (): Promise<FrameCosts> => {
  const stats = startStatsServer({ port: 0 });
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  void say([(await stats.ready).port, (server.address() as AddressInfo).port]);
  const [socket] = (await once(server, 'connection')) as [Socket];
  socket.setNoDelay();

  let previousNs = process.hrtime.bigint();
  const write = () => {
    const nowNs = process.hrtime.bigint();
    socket.write(`[${previousNs},${nowNs - previousNs}]\n`);
    previousNs = nowNs;
  };
  const contestants = [() => {}, stats.frame, write];
  const costs = contestants.map(() => new Float64Array(timedFrames));
  const startMs = performance.now();
  for (let frame = 0; frame < warmUpFrames + timedFrames; frame++) {
    for (let turn = 0; turn < contestants.length; turn++) {
      const who = (frame + turn) % contestants.length;
      // The first clock read after a sleep is slow, and belongs to nobody.
      performance.now();
      const beforeMs = performance.now();
      contestants[who]();
      costs[who][frame % timedFrames] = performance.now() - beforeMs;
    }
    await nextTurn();
    sleepUntil(startMs + (1000 * (frame + 1)) / fps);
  }
  const [empty, ours, peer] = costs.map((list) => [...list]);
  return { empty, ours, peer };
});
