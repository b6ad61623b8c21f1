import { type Account, parts } from '../frames/account/parts';
import { assess, type AssessedFigures } from '../frames/session/assess';
import { type CauseGroup, groupByCause } from '../frames/account/causeGroups';
import { describeFreeze } from '../frames/analysis/freezes';
import { whereOf } from '../frames/functions';
import { profileReportOf } from '../frames/analysis/profile/rows';
import { runRowsOf } from '../frames/analysis/runs';
import { zoneRowsOf } from '../frames/analysis/zones';
import { type Input, measuredOf } from './input';

/** `json` is what `report --json` prints, and what an assistant in the editor is given. */
export function* reportOf(input: Input) {
  const { session, range, format, streams, stream } = input;
  const { figures, verdict, account, findings, budgetMs, freeze, warnings } = assess(session, range);
  const { text } = verdict;
  yield;
  const json = {
    ...withWarnings(figures, warnings),
    verdict: freeze ? `${describeFreeze(freeze)} Until then: ${text[0].toLowerCase()}${text.slice(1)}` : text,
    account: account && { all: roundedAccount(account.all), slow: roundedAccount(account.slow) },
    findings: findings.map(({ kind, text, label, where, percent }) => ({
      kind,
      text,
      label,
      where,
      percent,
    })),
    freeze: freeze && { ...freeze, site: undefined },
    name: (session.runAt(range.toMs) ?? session).hello.name,
    format,
    budgetMs,
    measured: measuredOf(input),
    runs: runRowsOf(session),
    zones: zoneRowsOf(session, range),
    causes: groupByCause(session.causes.in(range)).map(causeRow),
    ...(yield* profileReportOf(session, range)),
    stream,
    streams,
  };
  return { json, isBad: verdict.isOver || !!freeze };
}

/** The keys of the first release keep their places. */
function withWarnings(
  { slowPercent, bound, gpuP50Ms, displayedFps, ...first }: AssessedFigures,
  warnings: string[],
) {
  return { ...first, warnings, slowPercent, bound, gpuP50Ms, displayedFps };
}

function causeRow({ label, cause, hitches, events, lostMs, worstMs }: CauseGroup) {
  return { label, kind: cause?.kind, where: whereOf(cause?.site), hitches, events, lostMs, worstMs };
}

function roundedAccount(account: Account): Account {
  return Object.fromEntries(parts.map((part) => [part, Number(account[part].toFixed(4))])) as Account;
}
