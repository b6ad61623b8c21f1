import { startStatsServer } from 'frame-stats';
import { main, say, sleepUntil, untilTold } from '../support/child';
import { fps } from '../support/load';
import { median, timeMs } from '../support/numbers';

const zonesPerFrame = 100;
const pacedFrames = 5 * fps;
const countedFrames = 20_000;

export interface ZoneCosts {
  zoneMs: number;
  clockReadsMs: number;
  bytesPerFrame: number;
  bytesPerClockRead: number;
}

main(async (): Promise<ZoneCosts> => {
  const stats = startStatsServer({ port: 0 });
  await say((await stats.ready).port);
  await untilTold();
  const zone = stats.zone('zone');
  const clock = performance;
  const kept = new Float64Array(2);
  // The frame is included, since it is what copies the zones out.
  const zones = () => {
    for (let i = 0; i < zonesPerFrame; i++) {
      zone.begin();
      zone.end();
    }
    stats.frame();
  };
  const clockReads = () => {
    for (let i = 0; i < zonesPerFrame; i++) {
      kept[0] = clock.now();
      kept[1] = clock.now();
    }
  };
  const [ours, peer]: number[][] = [[], []];
  for (let frame = 0; frame < pacedFrames; frame++) {
    // Whichever comes first after the sleep meets cold caches, so they take turns at it.
    if (frame % 2) peer.push(timeMs(clockReads));
    ours.push(timeMs(zones));
    if (frame % 2 === 0) peer.push(timeMs(clockReads));
    sleepUntil(clock.now() + 1000 / fps);
  }
  return {
    zoneMs: median(ours) / zonesPerFrame,
    clockReadsMs: median(peer) / zonesPerFrame,
    bytesPerFrame: bytesPerCall(stats.frame),
    bytesPerClockRead: bytesPerCall(() => void (kept[0] = clock.now())),
  };
});

/** The young generation is made large enough that nothing is collected meanwhile. */
function bytesPerCall(call: () => void): number {
  const rounds = Array.from({ length: 9 }, () => {
    sleepUntil(performance.now() + 100);
    const before = process.memoryUsage().heapUsed;
    for (let i = 0; i < countedFrames; i++) call();
    return (process.memoryUsage().heapUsed - before) / countedFrames;
  });
  return median(rounds);
}
