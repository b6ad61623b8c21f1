/** Reads what the game's thread did, besides running the game, from the events of a Chromium trace. */

/** Times are in µs on V8's clock. */
export interface ChromiumEvent {
  name: string;
  pid: number;
  tid: number;
  ts: number;
  /** `B` for work that had not ended when the trace did. */
  ph?: string;
  dur?: number;
  args?: { name?: string; data?: { frame?: string; id?: number }; beginData?: { frame?: string } };
}

export type TracedWork = 'garbage' | 'decoding' | 'gpu' | 'style' | 'layout' | 'paint';

/** Times are in ms on V8's clock. */
export interface TracedSpan {
  work: TracedWork;
  fromMs: number;
  toMs: number;
}

export interface ThreadTrace {
  pid: number;
  /** The stretch in which the thread was traced, in ms on V8's clock. */
  fromMs: number;
  toMs: number;
  /** In order, and none overlaps another. */
  spans: TracedSpan[];
}

/** Events of the game's thread. Where they nest, as a collection may in a layout, the work that is named first wins. */
const ownWork: [TracedWork, RegExp][] = [
  ['garbage', /^(MinorGC|MajorGC|V8\.GC_MC_INCREMENTAL\w*|CppGC\.(Atomic|Incremental)(Mark|Sweep))$/],
  ['decoding', /^Decode (Image|LazyPixelRef)$/],
  [
    'gpu',
    /^(CommandBufferHelper::(Finish|WaitFor)|CommandBufferProxyImpl::WaitFor|ImplementationBase::WaitFor)/,
  ],
  ['style', /^(UpdateLayoutTree|RecalculateStyles|ParseAuthorStyleSheet)$/],
  ['layout', /^(Layout|HitTest|IntersectionObserverController::computeIntersections)$/],
  ['paint', /^(PrePaint|Paint|Layerize|Commit)$/],
];

const otherNames = /^(thread_name|RunTask|RasterTask|FunctionCall|(Request|Fire)AnimationFrame)$/;
const gpuThreads = /^(CrGpuMain|VizCompositorThread|Chrome_InProcGpuThread)$/;

/** An animation frame comes within one refresh of a 60 Hz display, unless something holds it back. */
const refreshUs = 16_667;

/** Each kind of `ownWork` is a layer of time, numbered by its place there. These layers follow. */
const [task, overdue, othersDecoding, othersPainting, gpuProcess] = [0, 1, 2, 3, 4].map(
  (at) => ownWork.length + at,
);

type Edge = [atUs: number, layer: number, step: 1 | -1];

export function isOfInterest({ name }: ChromiumEvent): boolean {
  return otherNames.test(name) || ownWork.some(([, pattern]) => pattern.test(name));
}

/** What the thread that runs a frame's document did. Undefined if the trace has nothing of that frame. */
export function threadTraceOf(events: readonly ChromiumEvent[], frameId: string): ThreadTrace | undefined {
  // A reload may move the frame to another process.
  const latest = events
    .filter(({ args }) => (args?.data ?? args?.beginData)?.frame === frameId)
    .reduce<ChromiumEvent | undefined>((a, b) => (a && a.ts > b.ts ? a : b), undefined);
  if (!latest) return undefined;
  const isOwn = ({ pid, tid }: ChromiumEvent) => pid === latest.pid && tid === latest.tid;
  const threadOf = ({ pid, tid }: ChromiumEvent) => `${pid} ${tid}`;
  const ofGpu = new Set(
    events
      .filter(({ name, args }) => name === 'thread_name' && gpuThreads.test(args?.name ?? ''))
      .map(threadOf),
  );

  const layerOf = (event: ChromiumEvent): number => {
    const { name, pid } = event;
    if (isOwn(event))
      return name === 'RunTask' ? task : ownWork.findIndex(([, pattern]) => pattern.test(name));
    if (name === 'RunTask') return ofGpu.has(threadOf(event)) ? gpuProcess : -1;
    if (pid !== latest.pid) return -1;
    return name.startsWith('Decode') ? othersDecoding : name === 'RasterTask' ? othersPainting : -1;
  };
  const own = events.filter((event) => event.ts > 0 && isOwn(event)).sort((a, b) => a.ts - b.ts);
  const endUs = events.reduce((end, { ts, dur = 0 }) => Math.max(end, ts + dur), 0);
  const edges: Edge[] = [];
  for (const event of events) {
    const { ts, ph, dur = ph === 'B' ? endUs - ts : 0 } = event;
    const layer = dur > 0 ? layerOf(event) : -1;
    if (layer >= 0) edges.push([ts, layer, 1], [ts + dur, layer, -1]);
  }
  for (const [fromUs, toUs] of overdueStretches(own)) edges.push([fromUs, overdue, 1], [toUs, overdue, -1]);
  return { pid: latest.pid, fromMs: own[0].ts / 1000, toMs: endUs / 1000, spans: spansOf(edges) };
}

/** The stretches in which an animation frame had been asked for more than a refresh ago, and had not come. */
function overdueStretches(own: readonly ChromiumEvent[]): [fromUs: number, toUs: number][] {
  const stretches: [number, number][] = [];
  const dueUs = new Map<string, number>();
  let taskStartUs = 0;
  for (const { name, ts, args } of own) {
    const request = `${args?.data?.frame} ${args?.data?.id}`;
    if (name === 'RunTask') taskStartUs = ts;
    else if (name === 'RequestAnimationFrame') dueUs.set(request, (taskStartUs || ts) + refreshUs);
    else if (name === 'FireAnimationFrame' && ts > (dueUs.get(request) ?? Infinity))
      stretches.push([Number(dueUs.get(request)), ts]);
  }
  return stretches;
}

function spansOf(edges: Edge[]): TracedSpan[] {
  const spans: TracedSpan[] = [];
  const depths = new Array<number>(gpuProcess + 1).fill(0);
  let sinceMs = 0;
  for (const [atUs, layer, step] of edges.sort((a, b) => a[0] - b[0])) {
    const [work, last, toMs] = [workIn(depths), spans.at(-1), atUs / 1000];
    if (work && last?.work === work && last.toMs === sinceMs) last.toMs = toMs;
    else if (work && toMs > sinceMs) spans.push({ work, fromMs: sinceMs, toMs });
    depths[layer] += step;
    sinceMs = toMs;
  }
  return spans;
}

/** What the thread was doing while these layers were present. */
function workIn(depths: readonly number[]): TracedWork | undefined {
  const own = ownWork.find((_, layer) => depths[layer] > 0);
  if (own) return own[0];
  // A thread with nothing to do, whose next frame is overdue, waits for whatever is still at work on the last frame.
  if (depths[task] > 0 || depths[overdue] === 0) return undefined;
  if (depths[othersDecoding] > 0) return 'decoding';
  if (depths[gpuProcess] > 0) return 'gpu';
  return depths[othersPainting] > 0 ? 'paint' : undefined;
}
