import { once } from 'node:events';
import type { FrameCosts } from '../programs/frameCost';
import type { ZoneCosts } from '../programs/zoneCost';
import { median, percentile } from '../support/numbers';
import { drain, start } from '../support/program';
import { amount, atLeast, atMost, type Row } from '../support/row';

const runs = 3;

const us = (ms: number) => amount(1000 * ms, 'µs');

export default async function benchFrame(): Promise<Row[]> {
  return [...(await frameRows()), ...(await zoneRows())];
}

async function frameRows(): Promise<Row[]> {
  const all: FrameCosts[] = [];
  while (all.length < runs) {
    const game = await start('frameCost');
    for (const port of await game.said<number[]>()) drain(port);
    all.push(await game.said());
  }
  const below = (costs: FrameCosts, percent: number, what: string, times: number) => {
    const [ours, peer] = [costs.ours, costs.peer].map(
      (list) => percentile(list, percent) - median(costs.empty),
    );
    return atLeast(times, peer / ours, '× below', { what, ours: us(ours), peer: `socket.write ${us(peer)}` });
  };
  const [empty, ours, peer] = (['empty', 'ours', 'peer'] as const).map((who) => all.flatMap((it) => it[who]));
  return [
    ...all.map((costs, run) => below(costs, 50, `\`frame()\` at 450 FPS, median, run ${run + 1}`, 30)),
    atMost(1.5, percentile(ours, 99) / percentile(empty, 99), '×', {
      what: '`frame()`, p99',
      ours: us(percentile(ours, 99)),
      peer: `timing nothing ${us(percentile(empty, 99))}`,
    }),
    below({ empty, ours, peer }, 100, '`frame()`, worst', 1),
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
