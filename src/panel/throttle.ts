/** Runs a job as soon as it is asked for, but no more often than an interval allows. */
export class Throttle {
  private timer?: ReturnType<typeof setTimeout>;
  private ranAtMs = -Infinity;

  constructor(
    public intervalMs: number,
    private readonly job: () => void,
  ) {}

  request(): void {
    if (this.timer) return;
    const waitMs = this.ranAtMs + this.intervalMs - performance.now();
    if (waitMs > 0) this.timer = setTimeout(() => this.runNow(), waitMs);
    else this.runNow();
  }

  runNow(): void {
    this.dispose();
    this.ranAtMs = performance.now();
    this.job();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
