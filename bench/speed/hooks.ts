import { median } from '../support/numbers';
import { amount, atMost, noted, type Row } from '../support/row';
import { drawCalls, sceneFiles, scenePage } from '../support/scenes';
import { type Site, withSite } from '../support/site';

const warmUpFrames = 120;
const timedFrames = 150;

/** Each is a new process, since code is never compiled quite the same twice. */
const rounds = 6;

/**
 * Two frames of one page draw the same scene, one of them with hooks. A browser runs the callbacks of its documents
 * in their order, so an empty document before and after each can time all of them, ours too.
 */
const pairPage = `<body><script>
const sides = location.search === '?first' ? ['hooked', 'plain'] : ['plain', 'hooked'];
const add = (src) => document.body.appendChild(Object.assign(document.createElement('iframe'), { src }));
for (const side of sides) add('/empty'), add('/' + side);
add('/empty');
const hooked = frames[1 + 2 * sides.indexOf('hooked')];
const nextTimes = () => Promise.all([0, 2, 4].map((i) => new Promise((done) => frames[i].requestAnimationFrame(() => done(performance.now())))));

async function measure(count) {
  while (![1, 3].every((i) => frames[i].drawsMs?.length)) await nextTimes();
  const times = { plain: [], hooked: [] };
  hooked.timersMs = 0;
  while (count--) {
    await new Promise((done) => setTimeout(done));
    const at = await nextTimes();
    sides.forEach((side, i) => times[side].push(at[i + 1] - at[i]));
  }
  return { ...times, sendMs: hooked.timersMs / times.plain.length };
}
</script>`;

interface Pair {
  plain: number[];
  hooked: number[];
  sendMs: number;
}

const middle = (values: number[]) => median(Float64Array.from(values));

/**
 * Two copies of three.js differ by a quarter, which would drown what the hooks add. So that is measured on bare
 * draw calls, and set against the frame of an engine that makes as many.
 */
export default function benchHooks(): Promise<Row[]> {
  const files = {
    ...sceneFiles,
    '/pair': pairPage,
    '/hooked': scenePage('bare', true),
    '/plain': scenePage('bare', false),
    '/engine': scenePage('three', false),
  };
  return withSite(files, async (site) => {
    const [frameMs, withHeaderMs] = await engineFramesMs(site);
    return [
      await hooksRow(site, true, frameMs),
      await hooksRow(site, false, frameMs),
      noted(100 * (withHeaderMs / frameMs - 1), '%', {
        what: 'The `js-profiling` header, added to the same frame',
        ours: amount(withHeaderMs, 'ms'),
        peer: `no header ${amount(frameMs, 'ms')}`,
      }),
    ];
  });
}

async function hooksRow(site: Site, isWatched: boolean, frameMs: number): Promise<Row> {
  const addedMs: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const page = await site.open(`/pair?${round % 2 ? 'first' : 'second'}`);
    const viewer = isWatched ? await site.watch() : undefined;
    await page.evaluate(`measure(${warmUpFrames})`);
    const { plain, hooked, sendMs } = await page.evaluate<Pair>(`measure(${timedFrames})`);
    const counted = viewer?.messages.findLast(Array.isArray)?.[2]?.counters?.['draw calls'];
    if (viewer && counted !== drawCalls) throw new Error(`The viewer was told of ${counted} draw calls.`);
    addedMs.push(middle(hooked.map((ms, i) => ms - plain[i])) + sendMs);
  }
  const costMs = addedMs.reduce((a, b) => a + b) / rounds;
  return atMost(isWatched ? 3 : 1, (100 * costMs) / frameMs, '%', {
    what: `A page's hooks, added to 2,000 draw calls, ${isWatched ? 'with a' : 'with no'} viewer`,
    ours: `${amount(1000 * costMs, 'µs')} more`,
    peer: `three.js ${amount(frameMs, 'ms')}`,
  });
}

/** Without the header, and with it. It works on a whole process, so pages take turns. Noise only adds time. */
async function engineFramesMs(site: Site): Promise<number[]> {
  const framesMs: number[][] = [[], []];
  for (let turn = 0; turn < 2 * rounds; turn++) {
    const page = await site.open(turn % 2 ? '/engine?profiling' : '/engine');
    await page.waitForFunction(`globalThis.drawsMs?.length > ${warmUpFrames + timedFrames}`, null, {
      polling: 500,
    });
    framesMs[turn % 2].push(middle(await page.evaluate(`drawsMs.slice(${warmUpFrames})`)));
  }
  return framesMs.map((values) => Math.min(...values));
}
