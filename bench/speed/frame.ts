import { once } from 'node:events';
import type { FrameCosts } from '../programs/frameCost';
import type { ZoneCosts } from '../programs/zoneCost';
import { median, percentile } from '../support/numbers';
import { drain, start } from '../support/program';
import { amount, atLeast, atMost, type Row } from '../support/row';

const us = (ms: number) => amount(1000 * ms, 'µs');

export default async function benchFrame(): Promise<Row[]> {
  return [...(await frameRows()), ...(await zoneRows())];
}

async function frameRows(): Promise<Row[]> {
  const game = await start('frameCost');
  for (const port of await game.said<number[]>()) drain(port);
  const costs = await game.said<FrameCosts>();
  const at = (percent: number, what: string, times: number) => {
    const [ours, peer] = [costs.ours, costs.peer].map(
      (list) => percentile(list, percent) - median(costs.empty),
    );
    return atLeast(times, peer / ours, '× below', { what, ours: us(ours), peer: `socket.write ${us(peer)}` });
  };
  return [
    at(50, '`frame()` at 450 FPS, median', 25),
    at(99, '`frame()`, p99', 10),
    at(100, '`frame()`, worst of 9,000', 1),
  ];
}

async function zoneRows(): Promise<Row[]> {
  const game = await start('zoneCost', [], ['--min-semi-space-size=128', '--max-semi-space-size=128']);
  await once(drain(await game.said()), 'data');
  game.tell();
  const { zoneMs, clockReadsMs, bytesPerFrame, bytesPerClockRead } = await game.said<ZoneCosts>();
  return [
    atMost(1, bytesPerFrame - bytesPerClockRead, 'B', {
      what: '`frame()`, heap taken beyond its clock read',
      ours: amount(bytesPerFrame, 'B'),
      peer: `a clock read ${amount(bytesPerClockRead, 'B')}`,
    }),
    atMost(2, zoneMs / clockReadsMs, '×', {
      what: "A zone's `begin` and `end`",
      ours: us(zoneMs),
      peer: `two clock reads ${us(clockReadsMs)}`,
    }),
  ];
}
