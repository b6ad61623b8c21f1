import type { FrameCosts } from '../programs/frameCost';
import { median } from '../support/numbers';
import { drain, start } from '../support/program';
import { amount, atLeast, type Row } from '../support/row';

const us = (ms: number) => amount(1000 * ms, 'µs');

export default async function benchFrame(): Promise<Row[]> {
  const game = await start('frameCost');
  for (const port of await game.said<number[]>()) drain(port);
  const costs = await game.said<FrameCosts>();
  const [ours, peer] = [costs.ours, costs.peer].map((list) => median(list) - median(costs.empty));
  const sides = { what: '`frame()` at 450 FPS, median', ours: us(ours), peer: `socket.write ${us(peer)}` };
  return [atLeast(10, peer / ours, '× below', sides)];
}
