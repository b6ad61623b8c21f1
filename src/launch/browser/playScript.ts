import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'puppeteer-core';
import { LaunchError } from '../source';

/** Plays a page. If the script throws, it resolves to a sentence that says so. */
export type PlayScript = (page: Page) => Promise<string | undefined>;

/** Loads the module that `--script` names. */
export async function loadScript(path: string): Promise<PlayScript> {
  if (!existsSync(path)) throw new LaunchError(`There is no script at ${path}.`);
  const url = pathToFileURL(resolve(path)).href;
  const { default: play } = (await import(url).catch((fault: unknown) => {
    throw new LaunchError(`Cannot load the script ${path}: ${firstLineOf(fault)}.`);
  })) as { default: unknown };
  if (typeof play !== 'function')
    throw new LaunchError(
      `The script ${path} must export a function as its default, which is given the page.`,
    );
  const failure = (fault: unknown) => {
    const line = /^:(\d+)/.exec(String((fault as Error | undefined)?.stack).split(url)[1])?.[1];
    return `The script ${path} threw${line ? ` at line ${line}` : ''}: ${firstLineOf(fault)}.`;
  };
  return (page) =>
    new Promise((done) => {
      // A call that the script did not await, or a timer of its own, must not end this process with the browser open.
      process.on('uncaughtException', (fault) => done(failure(fault)));
      Promise.resolve(page)
        .then(play as () => unknown)
        .then(
          () => done(undefined),
          (fault: unknown) => done(failure(fault)),
        );
    });
}

/** The start of an error's message, to go inside a sentence. */
export function firstLineOf(fault: unknown): string {
  const message = fault instanceof Error ? fault.message : String(fault);
  return message.split('\n')[0].replace(/\.$/, '');
}
