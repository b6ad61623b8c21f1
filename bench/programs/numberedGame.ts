import { startStatsServer } from 'frame-stats';
import { args, main, say } from '../support/child';

const [port, firstNumber] = args.map(Number);

/** Every frame begins at its own number of ms, and lasts 0.987654 ms: a line that is cut reads otherwise. */
main(async () => {
  const stats = startStatsServer({ port });
  await say((await stats.ready).port);
  let number = firstNumber;
  await new Promise(() => setInterval(() => stats.record(number++, 0.987654)));
});
