import { Tokenizer, TokenType, type ParsedTokenInfo } from '@streamparser/json';
import { plural } from '../../frames/format';
import { sources } from '../../frames/stream/sources';
import { CaptureError } from '../error';
import { Feed } from '../feed';
import { maxJsonDepth, maxRowLength, maxStreams } from '../limits';
import { PresentFrames } from '../presents/frames';
import { kinds, type Present, zerosAreGenerated } from '../presents/present';
import type { Reader, ReadResult, Sink } from '../reader';
import { checkFrameCount, isFrameTime, Series } from '../series';

/** Stands for any index of an array in a path. */
const item = Symbol('item');
type JsonStep = string | typeof item;

const runPath: JsonStep[] = ['runs', item, 'capturedata'];
const processPath: JsonStep[] = ['info', 'processname'];

/** The arrays of a run that are read, under the names of PresentMon's columns. */
const arrays = [
  'msbetweenpresents',
  'timeinseconds',
  'msbetweendisplaychange',
  'dropped',
  'gpuactive',
  'cpuactive',
] as const;
type JsonRun = Partial<Record<(typeof arrays)[number], Series>>;

const sampleLength = 500;
const framesPerStep = 64;

/** CapFrameX's JSON, token by token: most of a file is other arrays, and none of them is kept. */
export class CapFrameXReader implements Reader {
  private readonly tokenizer = new Tokenizer();
  private readonly path: JsonStep[] = [];
  private readonly runs: JsonRun[] = [];
  /** Takes the values of the array that is open. */
  private series?: Series;
  private frames = 0;
  private expectsKey = false;
  private ended = false;
  private lengthSinceToken = 0;

  /** `lengthToSkip` covers any comment or code fence above the JSON. */
  constructor(
    private name: string,
    private lengthToSkip: number,
    private readonly sink: Sink,
  ) {
    this.tokenizer.onToken = (token) => this.take(token);
    this.tokenizer.onError = (error) => {
      if (error instanceof CaptureError) throw error;
      if (this.ended) return;
      const cause = error.message.replace(/ at (chunk )?position.*/s, '');
      throw new CaptureError(
        `The file is not valid JSON (${cause}). Save it again from CapFrameX, or in UTF-8.`,
      );
    };
  }

  push(text: string): void {
    const json = text.slice(this.lengthToSkip);
    this.lengthToSkip -= text.length - json.length;
    this.lengthSinceToken += json.length;
    this.tokenizer.write(json);
    if (this.ended || this.lengthSinceToken <= maxRowLength) return;
    throw new CaptureError(
      `A JSON value is longer than the limit of ${maxRowLength / 1024} kB. Check for an unclosed quote.`,
    );
  }

  finish(): ReadResult {
    if (!this.ended) throw new CaptureError('The JSON is cut short. Copy or save the file again.');
    if (!this.runs.some((run) => run.msbetweenpresents)) {
      throw new CaptureError(
        'The file is JSON, but has no Runs[].CaptureData.MsBetweenPresents, so it is not a CapFrameX capture. ' +
          'Open a capture or a recording.',
      );
    }
    return { format: 'CapFrameX', steps: this.play(), warnings: [] };
  }

  private *play(): Generator<void> {
    const feed = new Feed(this.name, sources.tool, this.sink);
    const frames = new PresentFrames(feed);
    let skipped = 0;
    for (const run of this.runs) {
      const presentAt = presentsOf(run);
      feed.restart();
      for (let index = 0; index < (run.msbetweenpresents?.length ?? 0); index++) {
        const present = presentAt(index);
        if (isFrameTime(present.frameMs) || present.kind === kinds.generated) frames.add(present);
        else skipped++;
        if (index % framesPerStep === 0) yield;
      }
      frames.flush();
    }
    feed.end();
    const message = `Skipped ${plural(skipped, 'frame')} whose time is missing, not a number, zero or less, or over an hour.`;
    if (skipped > 0) this.sink.apply({ type: 'warning', message });
  }

  private take({ token, value }: ParsedTokenInfo): void {
    this.lengthSinceToken = 0;
    const { path } = this;
    switch (token) {
      case TokenType.LEFT_BRACE:
      case TokenType.LEFT_BRACKET:
        if (path.length === maxJsonDepth) {
          throw new CaptureError(
            `The JSON nests deeper than ${maxJsonDepth} levels, so it is not a capture.`,
          );
        }
        this.ended = false;
        this.expectsKey = token === TokenType.LEFT_BRACE;
        if (this.expectsKey && this.isAt(runPath)) this.beginRun();
        this.series = this.expectsKey ? undefined : this.openArray();
        path.push(this.expectsKey ? '' : item);
        return;
      case TokenType.RIGHT_BRACE:
      case TokenType.RIGHT_BRACKET:
        path.pop();
        this.series = undefined;
        this.ended = path.length === 0;
        return;
      case TokenType.COMMA:
        this.expectsKey = typeof path.at(-1) === 'string';
        return;
      case TokenType.COLON:
        this.expectsKey = false;
        return;
      default:
        if (this.expectsKey) path[path.length - 1] = String(value).toLowerCase();
        else if (this.series) this.takeValue(this.series, value);
        else if (this.isAt(processPath) && typeof value === 'string' && value) this.name = value;
    }
  }

  private beginRun(): void {
    if (this.runs.push({}) <= maxStreams) return;
    throw new CaptureError(`The file has more than the limit of ${maxStreams} runs. Split it.`);
  }

  private openArray(): Series | undefined {
    const name = arrays.find((each) => this.isAt([...runPath, each]));
    return name && (this.runs[this.runs.length - 1][name] = new Series());
  }

  private takeValue(series: Series, value: unknown): void {
    const run = this.runs[this.runs.length - 1];
    if (series === run.msbetweenpresents) checkFrameCount(++this.frames);
    const isNumber = value !== null && (typeof value !== 'boolean' || series === run.dropped);
    series.push(isNumber ? Number(value) : NaN);
  }

  private isAt(steps: JsonStep[]): boolean {
    return this.path.length === steps.length && steps.every((step, depth) => step === this.path[depth]);
  }
}

function presentsOf(run: JsonRun): (index: number) => Present {
  const sampleOf = (series?: Series) =>
    Array.from(
      { length: Math.min(series?.length ?? 0, sampleLength) },
      (_, index) => series?.at(index) ?? NaN,
    );
  // CapFrameX fills with zeros what it did not measure.
  const ifFilled = (series?: Series) => (sampleOf(series).some((value) => value > 0) ? series : undefined);
  const [clock, display, gpu] = [run.timeinseconds, run.msbetweendisplaychange, run.gpuactive].map(ifFilled);
  const dropped = ifFilled(run.dropped);
  const hasGenerated = zerosAreGenerated(sampleOf(run.msbetweenpresents));
  const at = (series: Series | undefined, index: number) => series?.at(index) ?? NaN;
  return (index) => {
    const [frameMs, displayMs] = [at(run.msbetweenpresents, index), at(display, index)];
    return {
      clockMs: 1000 * at(clock, index),
      frameMs,
      shown: dropped ? 1 - dropped.at(index) : display ? Number(displayMs > 0) : NaN,
      displayMs,
      gpuMs: at(gpu, index),
      cpuMs: gpu ? at(run.cpuactive, index) : NaN,
      kind: frameMs === 0 && (hasGenerated || displayMs > 0) ? kinds.generated : kinds.rendered,
    };
  };
}
