import { Tokenizer, TokenType, type ParsedTokenInfo } from '@streamparser/json';
import { plural } from '../../frames/format';
import { CaptureError } from '../error';
import { maxJsonDepth, maxRowLength } from '../limits';
import { endToEnd, type Reader, type Reading } from '../reader';
import { isFrameTime, Series } from '../series';

/** Stands for any index of an array in a path. */
const item = Symbol('item');
type Step = string | typeof item;

const frameTimePath: Step[] = ['runs', item, 'capturedata', 'msbetweenpresents', item];
const processPath: Step[] = ['info', 'processname'];

/** CapFrameX's JSON, token by token: most of a file is other arrays, and none of them is kept. */
export class CapFrameXReader implements Reader {
  private readonly tokenizer = new Tokenizer();
  private readonly path: Step[] = [];
  private readonly frameTimesMs = new Series();
  private expectsKey = false;
  private isCapture = false;
  private ended = false;
  private lengthSinceToken = 0;
  private skipped = 0;

  /** `lengthToSkip` covers any comment or code fence above the JSON. */
  constructor(
    private name: string,
    private lengthToSkip: number,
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

  finish(): Reading {
    if (!this.ended) throw new CaptureError('The JSON is cut short. Copy or save the file again.');
    if (!this.isCapture) {
      throw new CaptureError(
        'The file is JSON, but has no Runs[].CaptureData.MsBetweenPresents, so it is not a CapFrameX capture. ' +
          'Open a capture or a recording.',
      );
    }
    const skips = `Skipped ${plural(this.skipped, 'frame')} whose time is missing, not a number, zero or less, or over an hour.`;
    return {
      format: 'CapFrameX',
      messages: endToEnd(this.name, this.frameTimesMs),
      warnings: this.skipped > 0 ? [skips] : [],
    };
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
        path.push(this.expectsKey ? '' : item);
        this.isCapture ||= this.isAt(frameTimePath);
        return;
      case TokenType.RIGHT_BRACE:
      case TokenType.RIGHT_BRACKET:
        path.pop();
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
        else if (this.isAt(frameTimePath)) this.takeFrameTime(value);
        else if (this.isAt(processPath) && typeof value === 'string' && value) this.name = value;
    }
  }

  private takeFrameTime(value: unknown): void {
    const frameMs = typeof value === 'boolean' ? NaN : Number(value);
    if (isFrameTime(frameMs)) this.frameTimesMs.push(frameMs);
    else this.skipped++;
  }

  private isAt(steps: Step[]): boolean {
    return this.path.length === steps.length && steps.every((step, depth) => step === this.path[depth]);
  }
}
