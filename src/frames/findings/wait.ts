import type { Site } from '../../../protocol/messages';
import type { Breakdown } from '../account/breakdown';
import { busyMs } from '../account/parts';
import type { Statement } from './finding';
import { meanwhileOf } from './otherThreads';
import type { Problem, Inquiry } from './problems';
import { amountOf, functionAt, nameOf, occasionOf, placeOf, sentences } from './words';

export function waitFinding(problem: Problem, inquiry: Inquiry): Statement {
  const statement = statementOf(problem, inquiry);
  const mayBeSystem =
    !problem.culprit.suspect && inquiry.history.runAt(inquiry.range.toMs)?.notes.lacksReadyTime;
  return {
    ...statement,
    text: sentences(statement.text, mayBeSystem && 'On this system, waiting for a core looks the same.'),
  };
}

function statementOf(problem: Problem, inquiry: Inquiry): Statement {
  const { culprit } = problem;
  const { frames, usual } = problem.evidence();
  const [amount, occasion] = [amountOf(problem), occasionOf(problem)];
  const others = meanwhileOf(inquiry.history, frames, usual, 'wait');
  const meanwhile = others ? `, while ${others.clause}` : '';
  const name = nameOf(culprit);
  if (name) {
    const call =
      culprit.suspect?.inside && `It is blocked in ${culprit.suspect.inside.replace(/^_+(GI_+)?/, '')}.`;
    const text = sentences(`The frame waits ${amount} in ${name}${occasion}${meanwhile}.`, call);
    return { kind: 'wait', text, ...placeOf(culprit) };
  }
  if (waitsInWork(frames)) {
    const text = `The frame waits ${amount} between begin() and end()${occasion}${meanwhile}.`;
    return {
      kind: 'wait',
      text: `${text} Its thread does not run then, as during an await, a lock or a sleep.`,
    };
  }
  const site = timerLoopOf(frames);
  if (site) {
    const text = `The frame waits ${amount} for the timer that runs ${functionAt(site)}${occasion}.`;
    return { kind: 'wait', text: `${text} Draw from requestAnimationFrame instead.`, ...placeOf({ site }) };
  }
  const text = `The frame waits ${amount}${occasion}${meanwhile}.`;
  return {
    kind: 'wait',
    text: `${text} Its thread does not run then, as when a timer or a sleep sets the pace.`,
  };
}

/** Whether most of the frames' waiting is inside their work, rather than after it. */
export function waitsInWork({ workMs, account }: Breakdown): boolean {
  return workMs - busyMs(account) - account.system > account.wait / 2 && account.wait > 0;
}

/** The busiest timer of a page that draws from no animation frame. */
export function timerLoopOf({ spans }: Breakdown): Site | undefined {
  const callbacks = [...spans.values()].filter(({ subject }) => subject.kind === 'callback');
  if (callbacks.some(({ subject }) => subject.name === 'animation')) return undefined;
  const timers = callbacks.filter(({ subject }) => subject.name === 'timer').sort((a, b) => b.ms - a.ms);
  return timers.at(0)?.subject.calls?.[0];
}
