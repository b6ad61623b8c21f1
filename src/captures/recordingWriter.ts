import { CaptureError, fileError } from './error';
import { maxQueuedLength } from './limits';
import { Output, type OutputOptions } from './output';

/** A recording that is written as it arrives, so that after a kill every whole line of it opens. */
export class RecordingWriter {
  /** Resolves if writing fails. Later lines are then ignored, and those on disk stay. Never rejects. */
  readonly failed: Promise<CaptureError>;
  private report!: (error: CaptureError) => void;
  private fault?: CaptureError;
  private queued = '';
  private started = false;
  private writing?: Promise<void>;
  private closing?: Promise<void>;

  private constructor(
    private readonly path: string,
    private readonly output: Output,
  ) {
    this.failed = new Promise((resolve) => (this.report = resolve));
  }

  /** With `force`, an old file gives way only once the first line is safely on disk. */
  static async create(path: string, options: OutputOptions = {}): Promise<RecordingWriter> {
    return new RecordingWriter(path, await Output.create(path, options));
  }

  get isEmpty(): boolean {
    return !this.started;
  }

  write(line: string): void {
    if (this.fault || this.closing) return;
    if (this.queued.length + line.length > maxQueuedLength) {
      const behind = `the disk is ${maxQueuedLength / 2 ** 20} MB behind the game. Record to a faster disk`;
      this.fail(new CaptureError(`Cannot write ${this.path}: ${behind}.`));
      return;
    }
    this.queued += line + '\n';
    this.writing ??= this.drain();
  }

  /** Writes what is queued. Rejects with the fault, if there was one. With no line written, leaves no file. */
  close(): Promise<void> {
    return (this.closing ??= this.finish());
  }

  private async drain(): Promise<void> {
    try {
      while (this.queued) {
        const text = this.queued;
        this.queued = '';
        await this.output.write(text);
        await this.output.publish();
        this.started = true;
      }
    } catch (fault) {
      this.queued = '';
      this.fail(fileError('write', this.path, fault));
    }
    this.writing = undefined;
  }

  private async finish(): Promise<void> {
    await this.writing;
    if (!this.started) await this.output.discard();
    else await this.output.close().catch((fault: unknown) => this.fail(fileError('write', this.path, fault)));
    if (this.fault) throw this.fault;
  }

  private fail(error: CaptureError): void {
    this.fault ??= error;
    this.report(this.fault);
  }
}
