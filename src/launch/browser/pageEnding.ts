import { within } from '../deadline';

/** When a page closes or a command fails, this is how long the browser has to show that it crashed. */
const exitMs = 500;

/** Decides how a page's run ended. One crash shows as several failures, and the user is told only of its cause. */
export class PageEnding {
  readonly ended: Promise<string | undefined>;
  /** Whether the page has closed or crashed, so that it can be asked nothing more. */
  isPageGone = false;
  private end!: (failure?: string) => void;

  /** `browserGone` resolves to a sentence if the whole browser crashed. */
  constructor(private readonly browserGone: Promise<string | undefined>) {
    this.ended = new Promise((resolve) => (this.end = resolve));
    void browserGone.then(() => this.pageGone());
  }

  pageGone(failure?: string): void {
    this.isPageGone = true;
    void within(exitMs, this.browserGone).then((crash) => this.end(crash ?? failure));
  }

  /** Loading or playing the page is over, with a sentence if it failed. */
  async done(failure?: string): Promise<void> {
    if (failure) await within(exitMs, this.browserGone);
    if (!this.isPageGone) this.end(failure);
  }

  stopped(): void {
    this.end();
  }
}
