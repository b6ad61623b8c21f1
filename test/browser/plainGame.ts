import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { openRelay, Watcher } from '../support/relay';
import { fixturesDir, servePlainGame, type Tab } from './sites';

export const plainGameDir = join(fixturesDir, 'auto');
export const profilingHeader = { 'Document-Policy': 'js-profiling' };

type OpenTab = (t: TestContext, url: string) => Promise<Tab>;

/** A page with the relay's script tag, which has drawn one frame and knows that it is watched. */
export async function watchPlainGame(t: TestContext, openTab: OpenTab, headers?: object) {
  const relay = await openRelay(t, { root: plainGameDir });
  const tab = await openTab(t, await servePlainGame(t, relay.listen, headers));
  const watcher = new Watcher(t, relay.port);
  await tab.evaluate('run(1)');
  await watcher.greeted();
  await tab.waitForFunction('__frameStats.isWatched', null, { polling: 20 });
  let plays = 0;

  /** Runs a script in the page, and gives the frames that it drew. */
  const play = async (script: string) => {
    // A mark comes after all that was recorded before it, and the page is idle by then.
    const mark = async () => {
      const label = `play ${plays++}`;
      await tab.evaluate(`sleep(150).then(async () => {
        while (!__frameStats.timer.isIdle(1e9)) await sleep(20);
        __frameStats.timer.writer.send({ type: 'mark', when: 0, label: '${label}' });
      })`);
      await watcher.marked(label);
      return watcher.frames.length;
    };
    const from = await mark();
    await tab.evaluate(`(async () => { ${script} })()`);
    const to = await mark();
    return watcher.frames.slice(from, to);
  };
  return { relay, tab, watcher, play };
}
