import { basename, resolve } from 'node:path';
import { errors, type FrameLocator, type Locator, type Page, type ViewportSize } from 'playwright-core';
import { vsixPath } from '../../scripts/lib/paths.mjs';
import { startVscodeServer } from '../../scripts/vscode/server.mjs';
import { openBrowser, type OpenBrowser } from './browser';

type Settings = Record<string, unknown>;
type VscodeServer = Awaited<ReturnType<typeof startVscodeServer>>;

export interface WorkbenchOptions {
  folder: string;
  settings?: Settings;
  /** If false, the folder opens in Restricted Mode. */
  trusted?: boolean;
  viewport?: ViewportSize;
  /** The extension to install, if not the one in release/. */
  vsix?: string;
}

export interface Cursor {
  /** The file's name, without its folder. */
  file: string;
  line: number;
}

const activeTab = '.editor-group-container.active .tab.active';

const attemptTimeoutMs = 2000;
const maxAttempts = 30;

/** Opens a real VS Code, with the packaged extension installed in a profile of its own. */
export async function openWorkbench(options: WorkbenchOptions): Promise<Workbench> {
  const { trusted, vsix = vsixPath, viewport = { width: 1400, height: 900 } } = options;
  const folder = resolve(options.folder);
  // A webview takes the focus back a moment after the palette closes, which would dismiss the next prompt.
  const settings = { 'workbench.quickOpen.closeOnFocusLost': false, ...options.settings };
  const release = process.env.FRAME_STATS_VSCODE_RELEASE === 'newest' ? 'newest' : 'standard';
  const server = await startVscodeServer({ release, vsixPath: vsix, settings, trusted });
  let browser: OpenBrowser | undefined;
  try {
    browser = await openBrowser({ viewport });
    await browser.page.goto(server.urlOf(folder));
    await untilRestored(browser.page);
    return new Workbench(folder, server, browser);
  } catch (error) {
    await browser?.close();
    await server.stop();
    throw error;
  }
}

export class Workbench {
  readonly page: Page;
  /** What a content security policy has blocked so far. */
  readonly cspViolations: string[];
  private readonly quickInput: Locator;
  private readonly quickInputBox: Locator;

  constructor(
    private readonly folder: string,
    private readonly server: VscodeServer,
    private readonly browser: OpenBrowser,
  ) {
    this.page = browser.page;
    this.cspViolations = browser.cspViolations;
    // In newer releases it stays visible, but inert, while it fades out.
    this.quickInput = this.page.locator('.quick-input-widget:not([inert])');
    this.quickInputBox = this.quickInput.locator('.quick-input-box input');
  }

  /** Runs a command by its title in the palette, with or without its category. Does not wait for its effect. */
  async runCommand(title: string): Promise<void> {
    await this.pickFromPalette(`>${title}`, new RegExp(`^(.+: )?${escapeRegExp(title)}$`));
  }

  /** Types into the input box, pick list or file dialog that a command opens, and accepts. */
  async answerQuickInput(text: string): Promise<void> {
    await this.quickInputBox.waitFor();
    const isFileDialog = await this.quickInput.getByRole('button', { name: 'OK', exact: true }).isVisible();
    if (isFileDialog) return this.answerFileDialog(text);
    await this.quickInputBox.fill(text);
    // Unlike a key press, this arrives even if a webview has just taken the focus.
    await this.quickInputBox.dispatchEvent('keydown', { key: 'Enter', code: 'Enter', keyCode: 13 });
  }

  /** The page inside the visible webview. */
  panel(): FrameLocator {
    return this.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  }

  statusItem(text: string | RegExp): Locator {
    return this.page.locator('.statusbar-item').filter({ hasText: text });
  }

  /** Opens a file in its default editor, by its full path or its path from the open folder. */
  async openFile(name: string): Promise<void> {
    // A full path is found without ripgrep, which the embedded VS Code lacks.
    const path = resolve(this.folder, name);
    const file = basename(path);
    await this.pickFromPalette(path, new RegExp(`^${escapeRegExp(file)}$`));
    await this.page.locator(`${activeTab}[data-resource-name=${JSON.stringify(file)}]`).waitFor();
  }

  /** Changes settings; `undefined` removes one. VS Code notices a moment later, so wait for the effect. */
  async setSettings(settings: Settings): Promise<void> {
    await this.server.updateSettings(settings);
  }

  /** Waits until a text editor is the active one, and says where its cursor is. */
  async cursor(): Promise<Cursor> {
    const position = this.statusItem(/Ln \d+, Col \d+/);
    await position.waitFor();
    // The status bar catches up with the editor on the next animation frame.
    await untilRedrawn(this.page);
    const file = await this.page.locator(activeTab).getAttribute('data-resource-name');
    return { file: file ?? '', line: Number(/\d+/.exec(await position.innerText())) };
  }

  /** Reloads the window as a user would, so that VS Code saves its state first. */
  async reload(): Promise<void> {
    await Promise.all([this.page.waitForEvent('load'), this.runCommand('Developer: Reload Window')]);
    await untilRestored(this.page);
  }

  async close(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
  }

  /** While it loads a folder, the dialog rewrites its path, moves the selection and may ignore OK. */
  private async answerFileDialog(path: string): Promise<void> {
    const okButton = this.quickInput.getByRole('button', { name: 'OK', exact: true });
    await this.quickInput.locator('.monaco-list-row').first().waitFor();
    for (let attempt = 0; attempt < maxAttempts; attempt++) {
      if (!(await okButton.isVisible())) return;
      await this.quickInputBox.fill(path);
      await untilRedrawn(this.page);
      if ((await this.quickInputBox.inputValue()) !== path) continue;
      await okButton.dispatchEvent('click');
      if (await this.leavesDialog(path)) return;
    }
    throw new Error(`The file dialog would not take "${path}".`);
  }

  /** Another prompt may open at once in the same box, so a new value counts as well as a closed box. */
  private leavesDialog(path: string): Promise<boolean> {
    const closedOrReused = `{
      const box = document.querySelector('.quick-input-widget:not([inert]) .quick-input-box input');
      !box?.checkVisibility() || box.value !== ${JSON.stringify(path)};
    }`;
    return succeedsInTime((timeout) => this.page.waitForFunction(closedOrReused, null, { timeout }));
  }

  /**
   * An open palette does not list commands that are registered later, and F1 is lost while the focus is
   * moving. Both happen while extensions start, so it is opened afresh until it offers the entry.
   */
  private async pickFromPalette(query: string, label: RegExp): Promise<void> {
    const input = this.quickInputBox;
    const entry = this.quickInput.locator('.monaco-list-row .label-name').filter({ hasText: label }).first();
    for (let attempt = 0; attempt < maxAttempts; attempt++) {
      const offered = await succeedsInTime(async (timeout) => {
        if (await input.isVisible()) await input.press('Escape', { timeout });
        await this.page.keyboard.press('F1');
        await input.fill(query, { timeout });
        await entry.waitFor({ timeout });
      });
      // Outside the retry, so that a command cannot run twice; an event, so that no pointer is left hovering.
      if (offered) return entry.dispatchEvent('click');
    }
    throw new Error(`The palette never offered "${query}".`);
  }
}

async function succeedsInTime(attempt: (timeoutMs: number) => Promise<unknown>): Promise<boolean> {
  try {
    await attempt(attemptTimeoutMs);
    return true;
  } catch (error) {
    if (error instanceof errors.TimeoutError) return false;
    throw error;
  }
}

async function untilRestored(page: Page): Promise<void> {
  await page.waitForFunction(() => performance.getEntriesByName('code/didStartWorkbench').length > 0);
  await page.locator('.statusbar').waitFor();
}

async function untilRedrawn(page: Page): Promise<void> {
  await page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
