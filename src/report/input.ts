import type { Unit } from '../../protocol/messages';
import { CaptureError } from '../captures/error';
import type { Capture } from '../captures/open';
import { finalFreezeOf } from '../frames/analysis/freezes';
import { describeRange, runSpans } from '../frames/analysis/runs';
import { formatNumber, plural } from '../frames/format';
import type { Range } from '../frames/range';

export interface InputOptions {
  run?: number;
  skip?: number;
  until?: number;
  stream?: string;
  targetFps?: number;
  whenUnit?: Unit;
  durationUnit?: Unit;
}

/** A capture, and the part of it that the command is about. Has at least one frame. */
export interface Input extends Capture {
  path: string;
  range: Range;
}

/** A frame that starts at `--until` is past it. */
const oneNsInMs = 1e-6;

/** What was measured, in words. */
export function describeInput(input: Input): string {
  const { session, range, stream } = input;
  const source = stream === undefined ? session.runAt(range.toMs)?.hello.name : `stream ${stream}`;
  return `${source}, ${describeRange(session, range)}`;
}

/** The same for `--json`. Times count from the start of the first of `runs`. */
export function measuredOf({ path, session, range, stream }: Input) {
  const parts = runSpans(session, range);
  const { hello, range: first } = parts[0].run;
  const [fromMs, toMs] = [range.fromMs, range.toMs].map((ms) => Math.round(Math.max(ms - first.fromMs, 0)));
  return { path, name: hello.name, stream, runs: parts.map(({ number }) => number), fromMs, toMs };
}

export function inputOf(path: string, capture: Capture, { run, skip = 0, until }: InputOptions): Input {
  const { session } = capture;
  const whole = run === undefined ? session.all : session.runs.at(run - 1)?.range;
  if (!whole)
    throw new CaptureError(`There is no run ${run}: ${path} has ${plural(session.runs.length, 'run')}.`);

  // A freeze is the end of its run, so that leaving out the last second does not hide a hang.
  const freezeMs = finalFreezeOf(session, { fromMs: whole.toMs, toMs: whole.toMs })?.durationMs ?? 0;
  const originMs = until !== undefined && until < 0 ? whole.toMs + freezeMs : whole.fromMs;
  const untilMs = until === undefined ? Infinity : originMs + 1000 * until - oneNsInMs;
  const range = { fromMs: whole.fromMs + 1000 * skip, toMs: Math.min(whole.toMs, untilMs) };
  if (runSpans(session, range).length > 0) return { ...capture, path, range };

  const flags = [skip > 0 && `--skip ${skip}`, until !== undefined && `--until ${until}`].filter(Boolean);
  const seconds = formatNumber((whole.toMs - whole.fromMs) / 1000);
  const what = run === undefined ? path : `run ${run} of ${path}`;
  throw new CaptureError(
    `${flags.join(' with ')} leaves no frames of ${what}, which lasts ${seconds} s. Leave out less.`,
  );
}
