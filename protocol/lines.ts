/** Cuts text that arrives in arbitrary pieces into lines, and never holds more than one line's limit. */
export class LineSplitter {
  private partial = '';
  private discarding = false;

  constructor(
    private readonly maxLength: number,
    private readonly onLine: (line: string) => void,
    private readonly onTooLong: () => void,
  ) {}

  push(text: string): void {
    let from = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
      const line = this.complete(text.slice(from, end));
      from = end + 1;
      if (line) this.onLine(line);
    }
    this.append(text.slice(from));
  }

  /** Removes and returns the text that no newline has ended yet. */
  takeRest(): string {
    const rest = this.partial.trim();
    this.partial = '';
    this.discarding = false;
    return rest;
  }

  private complete(text: string): string {
    if (!this.partial && !this.discarding && text.length <= this.maxLength) return text.trim();
    this.append(text);
    return this.takeRest();
  }

  private append(text: string): void {
    if (this.discarding) return;
    this.partial += text;
    if (this.partial.length <= this.maxLength) return;
    this.partial = '';
    this.discarding = true;
    this.onTooLong();
  }
}
