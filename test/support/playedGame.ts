/** Writes what a sender would say of a made-up game, whose every frame is a list of things that its thread does. */
import { collectorName, waitingName } from '../../protocol/messages';
import { packProfile } from '../../protocol/profile';
import { packSpans } from '../../protocol/spans';
import { groupByCause } from '../../src/frames/account/causeGroups';
import { seededRandom } from '../../src/frames/compare/random';
import { assess } from '../../src/frames/session/assess';
import { hello, seed, sessionFrom } from './streams';

/** A line of a function that begins at `start`. */
export const at = (name, line, start = line - 1, url = '/game/game.js') => ({
  name,
  url,
  line,
  column: 5,
  start: [start, 1],
  mapped: true,
});
export const inLibrary = (name) => at(name, 9, 8, '/game/node_modules/engine/index.js');
export const inRuntime = (name) => ({ name, url: '', line: 0, column: 0 });

export const run = (ms, ...calls) => ({ ms, calls, runs: true });
export const wait = (ms, ...calls) => ({
  ms,
  calls: calls.length > 0 ? [inRuntime(waitingName), ...calls] : [],
});
export const collect = (ms) => ({ ...run(ms, inRuntime(collectorName)), notice: { type: 'gc' } });
export const stall = (kind, ms, calls, more = {}) => ({
  ...run(ms, ...calls),
  notice: { type: 'stall', kind, calls, ...more },
});
export const starve = (ms) => ({ ms, isReady: true });
export const handOver = (ms) => ({ ms, runs: true, isOverhead: true });
export const zone = (name, step) => ({ ...step, zone: name });
export const render = (ms, name = 'rendering') => ({
  ms,
  calls: [],
  runs: true,
  activity: { kind: 'browser', name },
});
export const callback = (name, step) => ({
  ...step,
  activity: { kind: 'callback', name, calls: step.calls.slice(-1) },
});
/** The frame's work is over. */
export const end = { ms: 0, calls: [] };

/**
 * `stepsOf` gives the steps of each frame. A frame that ends before `capMs` sleeps until then. Every time varies by
 * `noise`, and the clocks are read every 50 ms, as a sender reads them.
 */
export function play(count, stepsOf, options = {}) {
  const {
    capMs = 1000 / 60,
    clocks = true,
    samples = true,
    noise = 0.05,
    threads = {},
    counters,
    game,
  } = options;
  const random = seededRandom(seed);
  const messages = [hello({ unit: 'us', sampling: samples, ...game })];
  const [done, others] = [[], Object.keys(threads).map(() => [])];
  let now = 0;
  for (let index = 0; index < count; index++) {
    const [when, detail, notices] = [now, { counters: counters?.(index) }, []];
    const add = (step, duration) => {
      if (step.zone) (detail.zones ??= []).push([step.zone, now - when, duration]);
      if (step.notice) notices.push({ ...step.notice, when: now, duration });
      if (step.isOverhead) detail.overhead = duration;
      if (step === end) detail.work = now - when;
      else done.push({ ...step, when: now, duration });
      now += duration;
    };
    for (const step of stepsOf(index))
      if (step) add(step, Math.round(1000 * step.ms * (1 + noise * (2 * random() - 1))));
    if (now - when < 1000 * capMs) add(wait(0), Math.round(1000 * capMs) - (now - when));
    messages.push([when, now - when, detail], ...notices);
    Object.values(threads).forEach((stepOf, n) =>
      others[n].push({ ...stepOf(index), when, duration: now - when }),
    );
  }
  if (clocks) messages.push(usageOf(done, now));
  messages.push(...packSpans(done.filter(({ activity }) => activity)));
  if (!samples) return messages;
  messages.push(...profilesOf(done));
  Object.keys(threads).forEach((thread, n) => messages.push(...profilesOf(others[n], { thread })));
  return messages;
}

function profilesOf(steps, fields = {}) {
  const sampled = steps.filter(({ calls }) => calls);
  const profiles = [];
  while (sampled.length > 0)
    profiles.push({ ...packProfile(sampled.splice(0, 200)), interval: 1000, ...fields });
  return profiles;
}

function usageOf(steps, endsAt, every = 50_000) {
  const stretches = [];
  for (let when = 0; when < endsAt; when += every) stretches.push(Math.min(every, endsAt - when), 0, 0);
  for (const { when, duration, runs, isReady } of steps.filter((step) => step.runs || step.isReady)) {
    for (let n = Math.floor(when / every); n * every < when + duration; n++)
      stretches[3 * n + (runs && !isReady ? 1 : 2)] +=
        Math.min(when + duration, (n + 1) * every) - Math.max(when, n * every);
  }
  return { type: 'usage', when: 0, stretches };
}

export function judge(messages, options?) {
  const session = sessionFrom(messages, options);
  return { session, ...assess(session, session.all), causes: groupByCause(session.causes.in(session.all)) };
}
