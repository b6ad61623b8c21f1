import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { LiveGame } from '../../src/liveGame/liveGame';
import { args, main, say } from '../support/child';

export interface FramesRead {
  frames: number;
  cpuSeconds: number;
}

const [who, port] = [args[0], Number(args[1])];

/** Says when it has connected, and then what it had read when the game left. */
main(async (): Promise<FramesRead> => {
  const frames = await (who === 'ours' ? intoTimeline() : bareParse());
  const { user, system } = process.cpuUsage();
  return { frames, cpuSeconds: (user + system) / 1e6 };
});

async function intoTimeline(): Promise<number> {
  const live = new LiveGame({ load: () => [], save() {} });
  live.connect({ ports: [port] });
  while (!live.game) await once(live, 'change');
  await say('connected');
  while (live.game) await once(live, 'change');
  return live.session.timeline.endIndex;
}

async function bareParse(): Promise<number> {
  let frames = 0;
  const lines = createInterface(connect(port, '127.0.0.1'));
  lines
    .once('line', () => void say('connected'))
    .on('line', (line) => (frames += +Array.isArray(JSON.parse(line))));
  await once(lines, 'close');
  return frames;
}
