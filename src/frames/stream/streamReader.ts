import { maxLineLength } from '../../../protocol/limits';
import { LineSplitter } from '../../../protocol/lines';
import { type GameMessage, protocolVersion } from '../../../protocol/messages';
import { BadLine, parseGameLine } from '../../../protocol/parse';
import { ClockCheck } from './clockCheck';
import { pairOf } from './pair';
import { PlainStream } from './plainStream';
import type { UnitOverrides } from './plainUnits';
import { type Source, sources } from './sources';

export interface LineListener {
  /** The first message is always a hello. `line` is the text as it came, unless the message was made here. */
  onMessage(message: GameMessage, line?: string): void;
  /** `reason` completes "skipped because …". */
  onSkip(reason: string, line: string): void;
  /** Nothing follows this. */
  onUnsupported(explanation: string): void;
}

/** Reads the text of a stream, from a socket or a file, with or without a hello. */
export class StreamReader {
  private readonly lines = new LineSplitter(
    maxLineLength,
    (line) => this.read(line),
    () => this.listener.onSkip(`the line is longer than ${maxLineLength} characters`, ''),
  );
  /** Absent once there has been a hello. */
  private plain?: PlainStream;
  private readonly check: ClockCheck;
  private unsupported = false;
  private arrivalMs?: number;

  constructor(
    private readonly listener: LineListener,
    overrides: UnitOverrides = {},
    source: Source = sources.live,
  ) {
    this.check = new ClockCheck(source, (message, line) => listener.onMessage(message, line));
    this.plain = new PlainStream(overrides, listener);
  }

  /** Whether `tick` may have anything to do. */
  get isWaiting(): boolean {
    return !!this.plain || this.check.isWaiting;
  }

  /** `arrivalMs` is for a live stream, whose pace tells its units. */
  push(text: string, arrivalMs?: number): void {
    this.arrivalMs = arrivalMs;
    this.lines.push(text);
    if (arrivalMs !== undefined) this.tick(arrivalMs);
  }

  /** A live stream that has fallen silent may hold frames that wait for more. */
  tick(nowMs: number): void {
    (this.plain ?? this.check).tick(nowMs);
  }

  /** Passes on all that is held, without waiting for more. */
  settle(): void {
    (this.plain ?? this.check).settle();
  }

  end(): void {
    const rest = this.lines.takeRest();
    // A message ends in a bracket, so one that parses is whole even without its newline.
    if (rest && parseGameLine(rest) instanceof BadLine)
      this.listener.onSkip('the last line is cut off', rest);
    else if (rest) this.read(rest);
    (this.plain ?? this.check).end();
  }

  private read(line: string): void {
    if (this.unsupported) return;
    const message = parseGameLine(line);
    if (message === undefined) return;
    if (message instanceof BadLine) return this.listener.onSkip(message.reason, line);
    if (!Array.isArray(message) && message.type === 'hello') {
      (this.plain ?? this.check).end();
      this.plain = undefined;
      this.unsupported = message.protocol > protocolVersion;
      if (this.unsupported) {
        return this.listener.onUnsupported(
          `${message.name} speaks protocol ${message.protocol}, and this version of Frame Stats reads protocol ${protocolVersion}. Update Frame Stats.`,
        );
      }
    }
    if (!this.plain) this.check.add(message, line);
    else if (Array.isArray(message)) this.plain.add(pairOf(message, line, this.arrivalMs));
    else this.listener.onSkip('a message came before any hello', line);
  }
}
