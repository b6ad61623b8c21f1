/** A page in a browser that is driven through its debugging protocol. Import it only when it is needed: it is large. */
import { resolve } from 'node:path';
import { type GameSource, LaunchError, type SourceListener } from '../source';
import { addressOf, type PageAddress } from './address';
import { BrowserWatch } from './browserWatch';
import { attachToChromium, type ChromiumOptions, startChromium } from './chromium';
import { FileServer } from './fileServer';
import { PageEnding } from './pageEnding';
import { firstLineOf, loadScript, type PlayScript } from './playScript';
import { AttachedTabs, type GameTab, OpenedTab } from './tabs';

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
  const { url = '', attach, script, game } = options;
  const root = resolve(options.root ?? '');
  const address = attach ? undefined : addressOf(url);
  const play = script === undefined ? undefined : await loadScript(script);
  const chromium = await (attach ? attachToChromium(attach, options) : startChromium(options, listener));
  const site = address && (await siteAt(address, root));

  const ending = new PageEnding(chromium.gone);
  const localUrl = (served: string) => site?.files?.localUrl(served) ?? served;
  const onCrash = () => ending.pageGone('The page crashed.');
  const watch = new BrowserWatch({ ...options, root, localUrl, isLocal: !attach, onCrash }, listener);
  const tab: GameTab = site
    ? new OpenedTab(chromium, watch, ending, { url: site.url, shownUrl: url })
    : new AttachedTabs(chromium.browser, watch, ending);
  void startAndPlay(tab, play, ending);

  return {
    ended: ending.ended,
    send: (message) => watch.send(message),
    async stop() {
      ending.stopped();
      if (!ending.isPageGone) await watch.finish();
      watch.close();
      if (attach) await watch.unhook();
      await chromium.release();
      site?.files?.close();
    },
    whyNoFrames() {
      const others = [...watch.games.passedOver].map((title) => `"${title}"`).join(', ');
      const why = others ? `No document is titled "${game}", but these draw: ${others}.` : tab.advice;
      return `No frames came from ${attach ? `the browser on port ${attach}` : url}. ${why}`;
    },
  };
}

/** The URL to load, and the server behind it if that is ours. */
async function siteAt(address: PageAddress, root: string): Promise<{ url: string; files?: FileServer }> {
  if ('url' in address) return address;
  const files = new FileServer(address.file, root);
  return { url: (await files.listen()) + address.suffix, files };
}

async function startAndPlay(tab: GameTab, play: PlayScript | undefined, ending: PageEnding): Promise<void> {
  try {
    await tab.start();
    if (play) await ending.done(await play(await tab.pageToPlay()));
  } catch (fault) {
    await ending.done(
      fault instanceof LaunchError ? fault.message : `The browser failed: ${firstLineOf(fault)}.`,
    );
  }
}
