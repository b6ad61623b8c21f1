/** A page in a browser that is driven through its debugging protocol. Import it only when it is needed: it is large. */
import { resolve } from 'node:path';
import type { CDPSession, Page, Target } from 'puppeteer-core';
import type { ViewerMessage } from '../../../protocol/messages';
import { type GameSource, LaunchError, type SourceListener } from '../source';
import { addressOf } from './address';
import { BrowserWatch } from './browserWatch';
import { attachToChromium, type Chromium, type ChromiumOptions, startChromium } from './chromium';
import { ignore, within } from '../deadline';
import { FileServer } from './fileServer';
import { firstLineOf, loadScript, type PlayScript } from './playScript';

/** When a page closes, this is how long its browser has to show that it crashed. */
const exitMs = 500;

export interface PageOptions extends ChromiumOptions {
  /** The page to open in a new browser. */
  url?: string;
  /** The debugging port of a browser that is running. */
  attach?: number;
  /** The folder that the paths of the page's URLs start from. */
  root?: string;
  /** The title of the document that is the game. */
  game?: string;
  sampling: boolean;
}

export async function startPage(options: PageOptions, listener: SourceListener): Promise<GameSource> {
  const { url = '', attach, script } = options;
  const root = resolve(options.root ?? '');
  const address = attach ? undefined : addressOf(url);
  const play = script === undefined ? undefined : await loadScript(script);
  const chromium = await (attach ? attachToChromium(attach, options) : startChromium(options, listener));
  const files = address && 'file' in address ? new FileServer(address.file, root) : undefined;
  const source = new PageSource(chromium, { ...options, root }, listener, files);
  if (!address) source.run(source.watchTabs(play));
  else
    source.run(
      source.open('url' in address ? address.url : `${await files?.listen()}${address.suffix}`, play),
    );
  return source;
}

class PageSource implements GameSource {
  readonly ended: Promise<string | undefined>;
  private end!: (failure?: string) => void;
  private readonly watch: BrowserWatch;
  /** What is known of why the page might draw nothing. */
  private problem?: string;
  private isLoading = true;
  private isGone = false;

  constructor(
    private readonly chromium: Chromium,
    private readonly options: PageOptions & { root: string },
    listener: SourceListener,
    private readonly files?: FileServer,
  ) {
    this.ended = new Promise((resolve) => (this.end = resolve));
    const localUrl = (url: string) => files?.localUrl(url) ?? url;
    const onCrash = () => void this.endAsGone('The page crashed.');
    this.watch = new BrowserWatch({ ...options, localUrl, isLocal: !options.attach, onCrash }, listener);
    void chromium.gone.then((failure) => this.endAsGone(failure));
  }

  /** Ends the source if `work` fails. */
  run(work: Promise<void>): void {
    work.catch((fault: unknown) =>
      this.endUnlessGone(
        fault instanceof LaunchError ? fault.message : `The browser failed: ${firstLineOf(fault)}.`,
      ),
    );
  }

  async open(url: string, play?: PlayScript): Promise<void> {
    const { browser } = this.chromium;
    const page = (await browser.pages()).at(0) ?? (await browser.newPage());
    page.once('close', () => void this.endAsGone());
    page.once('pageerror', (fault) => (this.problem = `The page threw: ${firstLineOf(fault)}.`));
    // With no window, nobody else can answer `alert()`, which would hold the page for ever.
    page.on('dialog', (dialog) => {
      if (this.chromium.isHeadless && page.listenerCount('dialog') === 1) dialog.accept().catch(ignore);
    });
    await this.watch.addTab(await page.createCDPSession(), true);
    await this.load(page, url);
    this.isLoading = false;
    if (play) await this.endUnlessGone(await play(page));
  }

  async watchTabs(play?: PlayScript): Promise<void> {
    const { browser } = this.chromium;
    const tabs = new Map<CDPSession, Target>();
    const add = async (target: Target) => {
      if (
        !['page', 'webview'].includes(target.type()) ||
        /^(devtools|chrome|edge):\/\/(?!new-?tab)/.test(target.url())
      )
        return;
      const session = await target.createCDPSession().catch(ignore);
      if (!session) return;
      tabs.set(session, target);
      await this.watch.addTab(session, false);
    };
    browser.on('targetcreated', (target) => void add(target));
    browser.on('targetdestroyed', (target) => {
      for (const [session] of [...tabs].filter(([, other]) => other === target)) {
        if (session === this.watch.lastGameTab) void this.endAsGone();
        this.watch.removeTab(session);
        tabs.delete(session);
      }
    });
    await within(5000, Promise.all(browser.targets().map(add)));
    if (!play) return;
    // The script may be what starts the game, so a lone tab is not made to wait for one.
    if (tabs.size !== 1 && !this.watch.lastGameTab) await this.watch.nextGame();
    const session = this.watch.lastGameTab ?? [...tabs.keys()][0];
    await this.endUnlessGone(await play(await (tabs.get(session) as Target).asPage()));
  }

  send(message: ViewerMessage): boolean {
    return this.watch.send(message);
  }

  async stop(): Promise<void> {
    this.end();
    if (!this.isGone) await this.watch.finish();
    this.watch.close();
    if (this.options.attach) await this.watch.unhook();
    await this.chromium.release();
    this.files?.close();
  }

  whyNoFrames(): string {
    const { url, attach, game } = this.options;
    const others = [...this.watch.games.passedOver].map((title) => `"${title}"`).join(', ');
    const why = others
      ? `No document is titled "${game}", but these draw: ${others}.`
      : (this.problem ??
        (attach
          ? 'Check that the game is drawing, in a tab that is shown.'
          : this.isLoading
            ? 'The page has not finished loading.'
            : 'If the game waits for a click, play it with --script.'));
    return `No frames came from ${url ?? `the browser on port ${attach}`}. ${why}`;
  }

  private async load(page: Page, url: string): Promise<void> {
    const cannotLoad = (why: string) => new LaunchError(`Cannot load ${this.options.url}: ${why}.`);
    await page.goto(url, { timeout: 0 }).catch((fault: unknown) => {
      const code = /net::(\w+)/.exec(firstLineOf(fault))?.[1];
      throw cannotLoad(
        code === 'ERR_CONNECTION_REFUSED' ? 'no server answers there' : (code ?? firstLineOf(fault)),
      );
    });
    const status = await page
      .evaluate(`performance.getEntriesByType('navigation')[0].responseStatus`)
      .catch(ignore);
    if (Number(status) >= 400) throw cannotLoad(`the server answered with status ${Number(status)}`);
  }

  /** The page has closed or crashed. If its whole browser crashed, that is the better reason. */
  private async endAsGone(failure?: string): Promise<void> {
    this.isGone = true;
    const crash = await within(exitMs, this.chromium.gone);
    this.end(crash ?? failure);
  }

  /** A crash also fails whatever was under way, and is the failure to report. */
  private async endUnlessGone(failure: string | undefined): Promise<void> {
    if (failure) await within(exitMs, this.chromium.gone);
    if (!this.isGone) this.end(failure);
  }
}
