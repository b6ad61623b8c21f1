/** The two ways to come by the game's tab: opening it, or finding it in a browser that is running. */
import type { Browser, CDPSession, Page, Target } from 'puppeteer-core';
import { ignore, within } from '../deadline';
import { LaunchError } from '../source';
import type { BrowserWatch } from './browserWatch';
import type { Chromium } from './chromium';
import type { PageEnding } from './pageEnding';
import { firstLineOf } from './playScript';

/** A frozen or sleeping tab answers nothing, and must not hold up the others. */
const tabAnswerMs = 5000;

export interface GameTab {
  /** Starts watching, and loads the page if it is ours to load. */
  start(): Promise<void>;
  /** The page for a script to play, once `start` has resolved. */
  pageToPlay(): Promise<Page>;
  /** What to check if no frames came. */
  readonly advice: string;
}

export class OpenedTab implements GameTab {
  private page?: Promise<Page>;
  private isLoaded = false;
  private thrown?: string;

  /** `url` is what the browser loads, and `shownUrl` what the user typed. */
  constructor(
    private readonly chromium: Chromium,
    private readonly watch: BrowserWatch,
    private readonly ending: PageEnding,
    private readonly address: { url: string; shownUrl: string },
  ) {}

  get advice(): string {
    if (this.thrown) return `The page threw: ${this.thrown}.`;
    return this.isLoaded
      ? 'If the game waits for a click, play it with --script.'
      : 'The page has not finished loading.';
  }

  async start(): Promise<void> {
    const page = await this.pageToPlay();
    page.once('close', () => this.ending.pageGone());
    page.once('pageerror', (fault) => (this.thrown = firstLineOf(fault)));
    // With no window, only a script could answer `alert()`, which would otherwise hold the page for ever.
    page.on('dialog', (dialog) => {
      if (this.chromium.isHeadless && page.listenerCount('dialog') === 1) dialog.accept().catch(ignore);
    });
    await this.watch.addTab(await page.createCDPSession(), true);
    await this.load(page);
    this.isLoaded = true;
  }

  pageToPlay(): Promise<Page> {
    const { browser } = this.chromium;
    return (this.page ??= browser.pages().then((pages) => pages.at(0) ?? browser.newPage()));
  }

  private async load(page: Page): Promise<void> {
    const { url, shownUrl } = this.address;
    const cannotLoad = (why: string) => new LaunchError(`Cannot load ${shownUrl}: ${why}.`);
    await page.goto(url, { timeout: 0 }).catch((fault: unknown) => {
      const code = /net::(\w+)/.exec(firstLineOf(fault))?.[1] ?? firstLineOf(fault);
      throw cannotLoad(code === 'ERR_CONNECTION_REFUSED' ? 'no server answers there' : code);
    });
    const statusOfPage = `performance.getEntriesByType('navigation')[0].responseStatus`;
    const status = Number(await page.evaluate(statusOfPage).catch(ignore));
    if (status >= 400) throw cannotLoad(`the server answered with status ${status}`);
  }
}

export class AttachedTabs implements GameTab {
  readonly advice = 'Check that the game is drawing, in a tab that is shown.';
  private readonly tabs = new Map<CDPSession, Target>();

  constructor(
    private readonly browser: Browser,
    private readonly watch: BrowserWatch,
    private readonly ending: PageEnding,
  ) {}

  async start(): Promise<void> {
    const { browser } = this;
    browser.on('targetcreated', (target) => void this.add(target));
    browser.on('targetdestroyed', (target) => this.remove(target));
    await within(tabAnswerMs, Promise.all(browser.targets().map((target) => this.add(target))));
  }

  async pageToPlay(): Promise<Page> {
    const { tabs, watch } = this;
    // The script may be what starts the game, so a lone tab is not made to wait for one.
    if (tabs.size !== 1 && !watch.lastGameTab) await watch.nextGame();
    const target = watch.lastGameTab ? tabs.get(watch.lastGameTab) : [...tabs.values()][0];
    if (!target) throw new LaunchError("The game's tab closed before the script could play it.");
    return target.asPage();
  }

  private async add(target: Target): Promise<void> {
    // A new tab is about to become a page, but the browser's other pages of its own are no game.
    const isBrowsersOwn = /^(devtools|chrome|edge):\/\/(?!new-?tab)/.test(target.url());
    if (isBrowsersOwn || !['page', 'webview'].includes(target.type())) return;
    const session = await target.createCDPSession().catch(ignore);
    if (!session) return;
    this.tabs.set(session, target);
    await this.watch.addTab(session, false);
  }

  private remove(target: Target): void {
    for (const [session] of [...this.tabs].filter(([, other]) => other === target)) {
      if (session === this.watch.lastGameTab) this.ending.pageGone();
      this.watch.removeTab(session);
      this.tabs.delete(session);
    }
  }
}
