import type { Browser, Page, ViewportSize } from 'playwright-core';
import { launchChromium } from '../../scripts/vscode/chromium.mjs';

export interface BrowserOptions {
  viewport?: ViewportSize;
  /** Further flags for Chromium. */
  args?: string[];
}

export interface OpenBrowser {
  browser: Browser;
  /** A blank tab. `page.context().newPage()` opens another beside it. */
  page: Page;
  /** What the content security policy of any page or frame has blocked so far. */
  cspViolations: string[];
  close(): Promise<void>;
}

/** Generous, since a busy machine with no GPU is slow, and a passing test never waits this long. */
const actionTimeoutMs = 60_000;

/** Lets WebGL fall back to software on a machine with no GPU. */
const softwareGlFlag = '--enable-unsafe-swiftshader';

export async function openBrowser({ viewport, args = [] }: BrowserOptions = {}): Promise<OpenBrowser> {
  const browser = await launchChromium([softwareGlFlag, ...args]);
  const context = await browser.newContext({ viewport, locale: 'en-US' });
  context.setDefaultTimeout(actionTimeoutMs);

  const cspViolations: string[] = [];
  context.on('console', (message) => {
    if (/Content.Security.Policy/i.test(message.text())) cspViolations.push(message.text());
  });
  return { browser, page: await context.newPage(), cspViolations, close: () => browser.close() };
}

/** With these, the software GPU has timers, in WebGL and in WebGPU. */
export const gpuTimerFlags = ['--ignore-gpu-blocklist', '--use-angle=swiftshader', '--enable-unsafe-webgpu'];
