import type { Statement } from './finding';
import { meanwhileOf } from './otherThreads';
import type { Problem, Inquiry } from './problems';
import { amountOf, occasionOf, placeOf } from './words';

/** The game's other threads are its rivals if together they kept this share of a core busy. */
const minRivalLoad = 0.75;

export function systemFinding(problem: Problem, { history }: Inquiry): Statement {
  const { frames } = problem.evidence();
  const [amount, occasion] = [amountOf(problem), occasionOf(problem)];
  const stoppedMs = [...frames.spans.values()].find(({ subject }) => subject.kind === 'system')?.ms ?? 0;
  if (stoppedMs > frames.account.system / 2) {
    const text = `The system holds the whole game up for ${amount}${occasion}, as when it is stopped or starved of CPU.`;
    return { kind: 'system', text };
  }
  const waits = `The game waits ${amount} for a core${occasion}`;
  const others = meanwhileOf(history, frames, undefined, 'system');
  if (!others || others.runningMs < minRivalLoad * frames.frameMs)
    return { kind: 'system', text: `${waits}. The system is busy with other work.` };
  const text = `${waits}, while ${others.clause}. Its own threads compete with it for the cores.`;
  return { kind: 'system', text, ...placeOf(others) };
}
