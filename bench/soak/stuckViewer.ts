import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { FastGame } from '../programs/fastGame';
import { megabytes } from '../support/numbers';
import { drain, start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const frames = 10_000_000;

export default async function soakStuckViewer(): Promise<Row[]> {
  const game = await start('fastGame', [frames, 1_000_000]);
  const viewer = drain(await game.said());
  await once(viewer, 'data');
  viewer.pause();
  game.tell();
  const { grownBytes } = await game.said<FastGame>();

  let [received, dropped] = [0, 0];
  const lines = createInterface(viewer).on('line', (line) => {
    const message = JSON.parse(line);
    if (Array.isArray(message)) received++;
    if (message.type === 'dropped') dropped += message.frames;
  });
  game.tell();
  await once(lines, 'close');
  return [
    atMost(16, megabytes(grownBytes), 'MB', {
      what: 'Ten million frames at a stuck viewer: growth of the game',
      ours: 'peak resident memory',
    }),
    atMost(0, Math.abs(frames - received - dropped), '', {
      what: 'The same: frames unaccounted for',
      ours: `${amount(received, 'received')}, ${amount(dropped, 'reported dropped')}`,
    }),
  ];
}
