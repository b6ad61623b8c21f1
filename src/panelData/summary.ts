import { randomUUID } from 'node:crypto';
import { groupByCause } from '../frames/analysis/causes';
import { distributionOf } from '../frames/analysis/distribution';
import { effectsOf } from '../frames/analysis/effects';
import { figuresOf } from '../frames/analysis/figures';
import type { Session } from '../frames/analysis/session';
import { zoneRowsOf } from '../frames/analysis/zones';
import { formatCount } from '../frames/format';
import type { Range } from '../frames/range';
import { counterRow, countersOf } from './counters';
import { briefOfRecord, frameView, worstFrameIn } from './frameView';
import type { Summary, TabView, ViewRequest } from './messages';
import { originMs, scopeRange, type Subject, wholeRun } from './scope';

/** Of more, the worst are listed. */
export const maxListedHitches = 300;
export const maxListedCauses = 20;
const listedEffects = 4;

const sessionIds = new WeakMap<Session, string>();

export function sessionId(session: Session): string {
  if (!sessionIds.has(session)) sessionIds.set(session, randomUUID());
  return sessionIds.get(session) as string;
}

/** The parts of a summary that follow from the frames alone. */
export function summarise(
  subject: Subject,
  request: ViewRequest,
): Omit<Summary, 'status' | 'choices' | 'live'> {
  const { session } = subject;
  const { timeline } = session;
  const scope = scopeRange(subject, request);
  const run = session.runAt(scope.toMs);
  const letGo = `The oldest ${formatCount(timeline.firstIndex)} frames are past the history limit, and in no figure. Their worst hitches are still listed.`;
  return {
    sessionId: sessionId(session),
    runName: run?.hello.name,
    originMs: originMs(subject),
    budgetMs: run?.budgetMs ?? session.budgetMs,
    scope,
    figures: figuresOf(timeline, scope),
    warnings: [
      ...session.warnings,
      ...(timeline.firstIndex && scope.fromMs < timeline.startMs ? [letGo] : []),
    ],
    tab: tabView(subject, scope, request),
  };
}

function tabView(subject: Subject, scope: Range, request: ViewRequest): TabView {
  const { session } = subject;
  const name = request.tab;
  switch (name) {
    case 'hitches': {
      const hitches = session.hitches.in(scope);
      const worst = hitches.toSorted((a, b) => b.durationMs - a.durationMs).slice(0, maxListedHitches);
      const frame = frameView(session, request.frameIndex ?? worst.at(0)?.index);
      const groups = groupByCause(session.causes.in(scope)).slice(0, maxListedCauses);
      const listed = worst.sort((a, b) => b.index - a.index).map((hitch) => briefOfRecord(session, hitch));
      return { name, groups, frame, hitches: listed };
    }
    case 'distribution':
      return { name, distribution: distributionOf(session.timeline, scope) };
    case 'zones':
      return {
        name,
        rows: zoneRowsOf(session, scope),
        frame: frameView(session, request.frameIndex ?? worstFrameIn(session, scope)),
      };
    case 'counters':
      return { name, rows: countersOf(session, request).map((counter) => counterRow(counter, scope)) };
    case 'controls':
      return {
        name,
        controls: session.controls,
        effects: effectsOf(session, wholeRun(subject), listedEffects),
      };
  }
}
