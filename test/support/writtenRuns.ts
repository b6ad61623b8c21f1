/** One true run, written out in each of the ways in which games and tools write or miswrite it. */
import { seededRandom } from '../../src/frames/compare/random';
import { hello, repeat, textOf } from './streams';

export interface TrueFrame {
  startMs: number;
  ms: number;
  endMs: number;
}

export interface Game {
  fps: number;
  /** Of a frame, either way. */
  jitter: number;
  /** Each is a place in the run, from 0 to 1, and a length in usual frames. */
  stalls: [place: number, frames: number][];
  seed: number;
}

/** Six seconds at most, and never fewer than 150 frames. */
export function trueRun({ fps, jitter, stalls, seed }: Game): TrueFrame[] {
  const random = seededRandom(seed);
  const times = repeat(Math.min(Math.max(6 * fps, 150), 700), () => 1 + jitter * (2 * random() - 1));
  for (const [place, frames] of stalls) times[10 + Math.floor(place * (times.length - 20))] = frames;
  let endMs = 5000;
  return times.map((share) => {
    const ms = Math.round((1e6 * share) / fps) / 1000;
    return { startMs: endMs, ms, endMs: (endMs += ms) };
  });
}

export interface Way {
  write(run: TrueFrame[], usualMs: number): string;
  /**
   * `silent`: the true figures, and nothing to warn of. `right`: the true figures, with or without a warning.
   * Otherwise it is enough that a warning matches, where the figures are not true.
   */
  promise: 'silent' | 'right' | RegExp;
}

type Cell = string | number;

function table(header: string, rows: Cell[][]): string {
  const text = (cell: Cell) => (typeof cell === 'number' ? Number(cell.toFixed(6)) : cell);
  return [header, ...rows.map((row) => row.map(text).join(','))].join('\n') + '\n';
}

const recording = (pairs: number[][]) => textOf([hello(), ...pairs]);

function smoothed(run: TrueFrame[], weight: number): number[] {
  let mean = run[0].ms;
  return run.map(({ ms }) => (mean += weight * (ms - mean)));
}

/** The latest finished frame, at each tick of a timer. */
function polls(run: TrueFrame[], everyMs: number): { atMs: number; frame: TrueFrame }[] {
  const count = Math.ceil((run[run.length - 1].endMs - run[0].endMs) / everyMs) + 1;
  return repeat(count, (i) => run[0].endMs + (i + 0.01) * everyMs).map((atMs) => ({
    atMs,
    frame: run.findLast(({ endMs }) => endMs <= atMs)!,
  }));
}

const mangoHud = (rows: { atMs: number; frame: TrueFrame }[]) =>
  table(
    'fps,frametime,cpu_load,elapsed',
    rows.map(({ atMs, frame }) => [1000 / frame.ms, frame.ms, 9, Math.round(1e6 * atMs)]),
  );

const ids = 'Application,ProcessID,SwapChainAddress';
const chain = 'kart.exe,12,0xA';
const presents = (rows: Cell[][]) => table(`${ids},TimeInSeconds,MsBetweenPresents`, rows);
const typed = (rows: Cell[][][]) =>
  table(`${ids},FrameType,TimeInMs,MsBetweenPresents,MsBetweenDisplayChange`, rows.flat());

/** The ways in which a duration and a timestamp can disagree. Each is tried in a recording and in a table. */
const pairs: Record<
  string,
  [promise: Way['promise'], pairsOf: (run: TrueFrame[], usualMs: number) => number[][]]
> = {
  'stamped at the start': ['silent', (run) => run.map(({ startMs, ms }) => [startMs, ms])],
  'stamped at the end': ['silent', (run) => run.map(({ endMs, ms }) => [endMs, ms])],
  'stamped in whole ms': ['silent', (run) => run.map(({ startMs, ms }) => [Math.floor(startMs), ms])],
  "stamped by Windows' tick": [
    'silent',
    (run) => run.map(({ startMs, ms }) => [startMs - (startMs % 15.625), ms]),
  ],
  'stamped somewhere in the frame': [
    'silent',
    (run) => run.map(({ startMs, ms }, i) => [startMs + ms * 0.9 * ((i * 0.618) % 1), ms]),
  ],
  'with work for durations': [
    'right',
    (run, usualMs) => run.map(({ startMs }, i) => [startMs, usualMs * (0.2 + (i % 3) / 50)]),
  ],
  'with a fixed delta': [/disagree|add up/, (run, usualMs) => run.map(({ startMs }) => [startMs, usualMs])],
  'with a clamped delta': [
    'right',
    (run, usualMs) => run.map(({ endMs, ms }) => [endMs, Math.min(ms, 2 * usualMs)]),
  ],
  'with a clamped delta and stamps at the start': [
    'right',
    (run, usualMs) => run.map(({ startMs, ms }) => [startMs, Math.min(ms, 3.1 * usualMs)]),
  ],
  'with a smoothed delta': [/disagree/, (run) => smoothed(run, 0.1).map((ms, i) => [run[i].endMs, ms])],
  'with frames lost': [
    /disagree|no frame accounts/,
    (run) => run.toSpliced(60, 40).map(({ startMs, ms }) => [startMs, ms]),
  ],
  'with a clock of 100 ms ticks': [
    /coarsely|twice/,
    (run) =>
      run
        .map(({ startMs, endMs }) => [startMs, endMs].map((ms) => ms - (ms % 100)))
        .map(([from, to]) => [from, to - from]),
  ],
  'with frame() called twice': [
    /twice/,
    (run) =>
      run.flatMap(({ startMs, ms }) => [
        [startMs, 0.003],
        [startMs + 0.003, ms - 0.003],
      ]),
  ],
  'polled twice a second': [/polled/, (run) => polls(run, 500).map(({ atMs, frame }) => [atMs, frame.ms])],
};

export const ways: Record<string, Way> = {
  ...Object.fromEntries(
    Object.entries(pairs).flatMap(([name, [promise, pairsOf]]): [string, Way][] => [
      [`a recording ${name}`, { promise, write: (...run) => recording(pairsOf(...run)) }],
      [`a table ${name}`, { promise, write: (...run) => table('time_ms,frame_time_ms', pairsOf(...run)) }],
    ]),
  ),
  'a plain stream with a clamped delta': {
    promise: /disagree/,
    write: (...run) => textOf(pairs['with a clamped delta'][1](...run)),
  },
  'a recording whose clock stood still': {
    promise: /stood still/,
    write: (run) => recording(run.map(() => [0, 0])),
  },
  'a bare column': { promise: 'right', write: (run) => run.map(({ ms }) => `${ms.toFixed(4)}\n`).join('') },
  'a table with totals': {
    promise: 'right',
    write(run) {
      const sum = run[run.length - 1].endMs - run[0].startMs;
      return table('frame,frame_time_ms', [
        ...run.map(({ ms }, i) => [i, ms]),
        ['合計', sum],
        ['Ø', sum / run.length],
      ]);
    },
  },
  'MangoHud for each frame': {
    promise: 'silent',
    write: (run) => mangoHud(run.map((frame) => ({ atMs: frame.endMs, frame }))),
  },
  'MangoHud polled slowly': {
    promise: /polled/,
    write: (run, usualMs) => mangoHud(polls(run, 4 * usualMs)),
  },
  'MangoHud polled quickly': {
    promise: /polled/,
    write: (run, usualMs) => mangoHud(polls(run, usualMs / 3)),
  },
  'MangoHud polled at the frame rate': {
    promise: /polled/,
    write: (run, usualMs) => mangoHud(polls(run, usualMs)),
  },
  PresentMon: {
    promise: 'silent',
    write: (run) => presents(run.map(({ endMs, ms }) => [chain, endMs / 1000, ms])),
  },
  'PresentMon 2 by the performance counter': {
    promise: 'silent',
    write: (run) =>
      table(
        `${ids},CPUStartQPC,FrameTime`,
        run.map(({ startMs, ms }) => [chain, Math.round(24_000 * startMs), ms]),
      ),
  },
  'PresentMon with rows lost': {
    promise: /no frame accounts/,
    write: (run) => presents(run.toSpliced(60, 40).map(({ endMs, ms }) => [chain, endMs / 1000, ms])),
  },
  'PresentMon with a new swap chain': {
    promise: 'right',
    write: (run) => presents(run.map(({ endMs, ms }, i) => [chain + (i < 50 ? '' : 'B'), endMs / 1000, ms])),
  },
  'PresentMon beside a terminal': {
    promise: 'right',
    write: (run) =>
      presents(
        run.flatMap(({ endMs, ms }) => [
          ['WindowsTerminal.exe,40,0xB', (endMs - ms / 2) / 1000, ms / 2],
          ['WindowsTerminal.exe,40,0xB', endMs / 1000, ms / 2],
          [chain, endMs / 1000, ms],
        ]),
      ),
  },
  'generated frames of no time': {
    promise: 'silent',
    write: (run) =>
      typed(
        run.map(({ endMs, ms }) => [
          [chain, 'Application', endMs, ms, ms / 2],
          [chain, 'Intel XeSS-FG', endMs, 0, ms / 2],
        ]),
      ),
  },
  'generated frames that repeat the present': {
    promise: 'silent',
    write: (run) =>
      typed(
        run.map(({ endMs, ms }) =>
          ['AMD AFMF', 'AMD AFMF', 'Application'].map((type) => [chain, type, endMs, ms, ms / 3]),
        ),
      ),
  },
  'generated frames with presents of their own': {
    promise: 'silent',
    write: (run) =>
      typed(
        run.map(({ endMs, ms }) => [
          [chain, 'Intel XeSS-FG', endMs - ms / 2, ms / 2, ms / 2],
          [chain, 'Application', endMs, ms / 2, ms / 2],
        ]),
      ),
  },
  Unreal: {
    promise: 'silent',
    write: (run) =>
      table(
        'EVENTS,FrameTime',
        run.map(({ ms }, i) => ['', ms, ...repeat(i >> 6, () => 1)]),
      ) + 'EVENTS,FrameTime,A,B\n[HasHeaderRowAtEnd],1,[platform],Windows',
  },
  gfxinfo: {
    promise: 'silent',
    write: (run) =>
      table(
        '---PROFILEDATA---\nFlags,IntendedVsync,FrameInterval,FrameCompleted,',
        run.map(({ startMs, ms }) => [
          0,
          Math.round(1e6 * startMs),
          16666666,
          Math.round(1e6 * (startMs + ms - 1)),
          '',
        ]),
      ),
  },
};
