import { inEditorWords } from '../frames/advice';
import { assess, type Assessment } from '../frames/session/assess';
import { distributionOf } from '../frames/analysis/distribution';
import { effectsOf } from '../frames/session/effects';
import { describeFreeze } from '../frames/analysis/freezes';
import { lostDetailOf } from '../frames/session/omissions';
import { runRowsOf, runSpans } from '../frames/analysis/runs';
import type { Session } from '../frames/session/session';
import { zoneRowsOf } from '../frames/analysis/zones';
import type { Range } from '../frames/range';
import { accountStackOf } from './accountStack';
import { counterRow, countersOf } from './counters';
import { chartEventsIn, hitchesTabOf } from './hitchViews';
import type { Summary, TabView, ViewRequest } from './messages';
import { originMs, runsInScope, scopeRange, type Subject, viewRange } from './scope';
import { timelineView } from './timeline/timelineView';

const listedEffects = 8;

const sessionIds = new WeakMap<Session, string>();

export function sessionId(session: Session): string {
  if (!sessionIds.has(session)) sessionIds.set(session, Math.random().toString(36).slice(2));
  return sessionIds.get(session) as string;
}

/** Keeps the panel's selection and zoom when a file is read again, if it has only grown. */
export function continueSession(earlier: Session, later: Session): void {
  const index = earlier.timeline.endIndex - 1;
  if (later.timeline.has(index) && later.timeline.startAt(index) === earlier.timeline.startAt(index))
    sessionIds.set(later, sessionId(earlier));
}

/** The parts of a summary that follow from the frames alone. */
export function summarise(
  subject: Subject,
  request: ViewRequest,
): Omit<Summary, 'status' | 'choices' | 'live'> {
  const { session } = subject;
  const scope = scopeRange(subject, request);
  const run = session.runAt(scope.toMs);
  const view = viewRange(subject, request);
  const assessment = assess(
    session,
    scope,
    subject.isLive && !request.selection && (!request.pinned || !!request.held),
  );
  return {
    ...assessment,
    verdict: { ...assessment.verdict, text: inEditorWords(assessment.verdict.text) },
    findings: assessment.findings.map((finding) => ({ ...finding, text: inEditorWords(finding.text) })),
    warnings: warningsOf(subject, scope, request, assessment),
    sessionId: sessionId(session),
    runName: run?.hello.name,
    originMs: originMs(subject, scope),
    scope,
    runs: runChoices(session, scope),
    whyNoGpu: (run ?? session).notes.unavailable.gpu,
    whyNoSamples: (run ?? session).notes.unavailable.samples,
    hasSamples: session.samples.has(scope),
    hasAllocations: session.profiles.allocations.has(scope),
    ...chartEventsIn(session, view),
    stack: assessment.account && accountStackOf(session, view, request.columns),
    tab: tabView(subject, scope, request),
  };
}

function warningsOf(
  { session, earlierWarnings }: Subject,
  scope: Range,
  { tab }: ViewRequest,
  { warnings, freeze }: Assessment,
): string[] {
  const ofStream = session.warnings.list();
  const ofRuns = runSpans(session, scope).flatMap(({ run }) => earlierWarnings?.get(run.hello)?.list() ?? []);
  const hasStreamsWarnings = !earlierWarnings || session.runAt(scope.toMs) === session.runs.at(-1);
  const all = [
    ...ofRuns,
    ...warnings.filter((warning) => hasStreamsWarnings || !ofStream.includes(warning)),
    ...(tab === 'zones' || tab === 'counters' ? lostDetailOf(session, scope) : []),
  ];
  // A freeze has a line of its own.
  return [...new Set(all)]
    .filter((warning) => !freeze || warning !== describeFreeze(freeze))
    .map(inEditorWords);
}

function runChoices(session: Session, scope: Range): Summary['runs'] {
  if (session.runs.length < 2) return [];
  const inScope = new Set(runSpans(session, scope).map(({ number }) => number));
  return runRowsOf(session).map((row) => ({
    ...row,
    range: session.runs[row.run - 1].range,
    startedAt: session.runs[row.run - 1].hello.startedAt,
    isInScope: inScope.has(row.run),
  }));
}

function tabView(subject: Subject, scope: Range, request: ViewRequest): TabView {
  const { session } = subject;
  const name = request.tab;
  switch (name) {
    case 'hitches':
      return { name, ...hitchesTabOf(session, scope, request.frameIndex) };
    case 'findings':
      return { name };
    case 'timeline':
      return { name, view: timelineView(session, scope, request) };
    case 'profile':
      return { name };
    case 'distribution':
      return { name, distribution: distributionOf(session.timeline, scope) };
    case 'zones':
      return { name, rows: zoneRowsOf(session, scope) };
    case 'counters':
      return { name, rows: countersOf(session, request, scope).map((counter) => counterRow(counter, scope)) };
    case 'controls':
      return {
        name,
        controls: session.runAt(scope.toMs) === session.runs.at(-1) ? session.controls : [],
        effects: effectsOf(session, runsInScope(subject, request), listedEffects),
      };
  }
}
