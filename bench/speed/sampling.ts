import { once } from 'node:events';
import { LiveGame } from '../../src/liveGame/liveGame';
import { median } from '../support/numbers';
import { start } from '../support/program';
import { amount, atMost, type Row } from '../support/row';

const rounds = 40;
const framesPerRound = 30;

/** The same work, with sampling on and off by turns. */
export default async function benchSampling(): Promise<Row[]> {
  const game = await start('lateFrames');
  const live = new LiveGame({ load: () => [], save() {} });
  live.connect({ ports: [await game.said()] });
  while (!live.game) await once(live, 'change');
  const { timeline } = live.session;
  for (let round = 0; round < 2 * rounds; round++) {
    live.setSampling(round % 2 === 0);
    game.tell();
    while (timeline.length < (round + 1) * framesPerRound) await once(live, 'data');
  }
  live.disconnect();
  game.child.kill();

  const row = (what: string, place: number, limit: number) => {
    const [on, off] = [0, 1].map((turn) =>
      median(
        Array.from({ length: rounds }, (_, i) =>
          timeline.durationAt((2 * i + turn) * framesPerRound + place),
        ),
      ),
    );
    return atMost(limit, 100 * (on / off - 1), '%', {
      what,
      ours: amount(on, 'ms'),
      peer: `not sampled ${amount(off, 'ms')}`,
    });
  };
  return [
    row('Sampling, added to a hitch', 29, 10),
    row('Sampling, added to a frame just within budget', 19, 10),
    row('Sampling, added to a usual frame', 14, 1),
  ];
}
