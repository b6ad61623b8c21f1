import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Browser, connect, launch } from 'puppeteer-core';
import { loopback } from '../../../protocol/hosts';
import { endProcessTree } from '../gameProcess';
import { tieToThisProcess } from '../lifeline';
import { LaunchError, type SourceListener } from '../source';
import { within } from '../deadline';
import { findBrowser } from './findBrowser';

export interface ChromiumOptions {
  headless?: boolean;
  /** The path of the browser. */
  browser?: string;
  /** Further flags for the browser. */
  browserArg?: string[];
  /** The path of a module that plays the page. */
  script?: string;
}

export interface Chromium {
  browser: Browser;
  isHeadless?: boolean;
  /** Resolves when the browser has gone, to a sentence if it crashed. */
  gone: Promise<string | undefined>;
  /** Ends a browser that was started here, and leaves any other running. */
  release(): Promise<void>;
}

const startMs = 60_000;
const answerMs = 10_000;

/** Chromium puts a socket in its temporary folder, and fails if the socket's path is longer than the system allows. */
const longestTempPath = 55;

/** The library's own listeners would cost the page time. A script may want them, to wait for a request. */
function connectionOptions({ script }: ChromiumOptions) {
  return { defaultViewport: null, networkEnabled: !!script, issuesEnabled: false, protocolTimeout: 0 };
}

/** Starts a browser with a fresh profile. It is driven through a pipe, so no other program can reach it. */
export async function startChromium(options: ChromiumOptions, listener: SourceListener): Promise<Chromium> {
  const executablePath = findBrowser(options.browser);
  const hasDisplay = process.platform !== 'linux' || !!(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  if (!hasDisplay && !options.headless) listener.log('There is no display, so the browser runs headless.');
  const headless = !!options.headless || !hasDisplay;
  const folder = await mkdtemp(join(tmpdir(), 'frame-stats-'));
  const removeFolder = () => rm(folder, { recursive: true, force: true, maxRetries: 10 });
  const failedStart = new AbortController();
  let browser: Browser;
  try {
    const starting = launch({
      ...connectionOptions(options),
      executablePath,
      headless,
      pipe: true,
      userDataDir: join(folder, 'profile'),
      args: [...flagsFor(headless), ...(options.browserArg ?? [])],
      env: { ...process.env, ...(folder.length <= longestTempPath && { TMPDIR: folder }) },
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
      signal: failedStart.signal,
    });
    browser = (await within(startMs, starting)) ?? notStarted(executablePath);
  } catch (fault) {
    failedStart.abort();
    await removeFolder();
    throw fault;
  }
  const child = browser.process() as ChildProcess;
  const untie = tieToThisProcess(Number(child.pid), folder);
  const exited = once(child, 'exit');
  return {
    browser,
    isHeadless: headless,
    gone: exited.then(([code, signal]) =>
      code === 0 ? undefined : `The browser crashed (${signal ?? `exit code ${code}`}).`,
    ),
    async release() {
      // The profile is about to be deleted, so the browser need not be given time to save it.
      await endProcessTree(child, (message) => listener.log(message, true), 'SIGKILL');
      await removeFolder().catch(() => listener.log(`Could not remove the folder ${folder}.`, true));
      untie();
    },
  };
}

/** Connects to a browser, an Electron game or a phone that has a debugging port on this machine. */
export async function attachToChromium(port: number, options: ChromiumOptions): Promise<Chromium> {
  const browserURL = `http://${loopback}:${port}`;
  const browser = await within(answerMs, connect({ ...connectionOptions(options), browserURL }));
  if (!browser)
    throw new LaunchError(
      `No browser answers on port ${port}: start one with --remote-debugging-port=${port}.`,
    );
  return {
    browser,
    gone: new Promise((resolve) => browser.once('disconnected', () => resolve(undefined))),
    release: () => browser.disconnect(),
  };
}

function flagsFor(headless: boolean): string[] {
  return [
    '--window-size=1280,800',
    '--disable-component-update',
    // The address bar's pop-up is a page of its own, and loading it would take a core from the game's first seconds.
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup',
    // Without it, the page is told the size of its heap only every 20 minutes.
    '--enable-precise-memory-info',
    // A CI runner has no GPU, and WebGL must still work there.
    ...(headless ? ['--enable-unsafe-swiftshader'] : []),
    // Chromium refuses to start as root with its sandbox.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
}

function notStarted(path: string): never {
  throw new LaunchError(`${path} did not start as Chrome, Edge or Chromium: run it by hand to see why.`);
}
