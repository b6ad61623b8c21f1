import { basename, parse } from 'node:path';
import type * as api from '../../types/index';
import { ownTaskId } from '../clocks/schedstat';
import { createControls } from '../core/controls';
import { disabledStats, idleTrack } from '../core/disabled';
import { cpuTimeRecord, openRing, ringBytes, signalSlot } from '../core/ring';
import { RingTimer } from '../core/ringTimer';
import { createTrack, toName } from '../core/track';
import { freezeAfterMs, maxThreads } from '../../../protocol/limits';
import { type Hello, protocolVersion } from '../../../protocol/messages';
import { measuresCoverage, whyNoInspector, whyNoSamples } from '../sampling/runtime';
import { Sampler } from '../sampling/sampler';
import { recorderPort } from '../server/listen';
import { connect } from './connection';
import { Ending } from './ending';
import * as link from './link';
import { MemoryWatch } from './memory';
import { WorkerWatch } from './workerWatch';

interface RingHandle extends api.ThreadHandle {
  ring?: ArrayBufferLike;
  timeOriginMs?: number;
}

/** How long viewers get to read the last frames. A recorder must miss none, so it gets longer. */
const graceMs = { close: 1000, exit: 150, recorder: 5000 };

/** A game that has begun no frame for this long is taken to be between frames. */
const idleAfterMs = 250;
const ticksPerReport = link.reportEveryMs / link.tickEveryMs;

export const startStatsServer: typeof api.startStatsServer = (options) => {
  if (options?.enabled === false) return disabledStats();
  const { port, host, plain, remoteControl } = options ?? {};
  const setup: link.ServerSetup = {
    hub: {
      hello: helloFor(options ?? {}),
      port,
      host,
      plain,
      remoteControl,
      recorderPort: ifReadable(recorderPort),
    },
    ring: allocate(ringBytes(link.gameRingRecords)),
    status: new Int32Array(allocate(4 * link.statusSlots)),
    timeOriginMs: performance.timeOrigin,
    taskId: ownTaskId(),
    hasInspector: !whyNoInspector(),
    whyNoSamples: whyNoSamples(),
    hasLoaderMaps: process.sourceMapsEnabled !== false,
    measuresCoverage: !!ifReadable(measuresCoverage),
  };
  const ring = openRing(setup.ring);
  const timer = new RingTimer(ring);
  const controls = createControls(timer);
  const memory = new MemoryWatch(timer);
  const connection = connect(setup);
  const ending = new Ending(timer);
  const sampler =
    connection.isOnOwnThread && setup.hasInspector ? new Sampler(timer, connection.request) : undefined;
  const workers = sampler && new WorkerWatch(setup.status, connection.request);
  const tellOfDebugger = () =>
    Atomics.store(setup.status, link.debuggableSlot, sampler?.isDebuggable ? 1 : 0);
  tellOfDebugger();
  const isViewed = () => Atomics.load(setup.status, link.viewersSlot) > 0;

  const obey = (request: link.GameRequest) => {
    if (request.type === 'map') return sampler?.sendLoaderMap(request.url);
    Atomics.sub(setup.status, link.waitingCommandsSlot, 1);
    controls.obey(request);
  };
  const report = () => {
    memory.report();
    tellOfDebugger();
    sampler?.maintain();
    controls.report();
  };
  const attend = () => {
    const signals = Atomics.exchange(ring.state, signalSlot, 0);
    if (signals & link.samplingSignal) {
      const wish = Atomics.load(setup.status, link.wishSlot);
      sampler?.attend({ samples: !!(wish & link.samplesWish), allocations: !!(wish & link.allocationsWish) });
    }
    if (signals & link.clockSignal) reportCpuTime(timer);
    if (signals & link.requestSignal) {
      for (let request = connection.nextRequest(); request; request = connection.nextRequest()) obey(request);
    }
    if (signals & link.reportSignal) report();
    else if (!signals || signals & link.requestSignal) controls.report();
  };
  timer.onSignal = attend;

  let ticks = 0;
  const ticker = setInterval(() => {
    Atomics.store(setup.status, link.turnedSlot, performance.now());
    ending.onLoopTurn();
    memory.onLoopTurn(isViewed());
    timer.flush();
    if (timer.isIdle(idleAfterMs)) attend();
    if (++ticks % ticksPerReport || !isViewed()) return;
    Atomics.store(setup.status, link.reportedSlot, 1);
    report();
  }, link.tickEveryMs).unref();

  const finish = (mayBeFrozen: boolean) => {
    clearInterval(ticker);
    timer.onSignal = undefined;
    if (!mayBeFrozen && timer.runningMs >= freezeAfterMs) timer.pause();
    connection.request({ type: 'ending', atMs: performance.now() });
    sampler?.close();
    memory.stop();
    ending.dispose();
    workers?.dispose();
    timer.flush();
  };
  const onExit = (code: number) => {
    finish(code !== 0 || !ending.isIdleExit);
    if (setup.hub.recorderPort) connection.closeNow(graceMs.recorder);
    else if (isViewed()) connection.closeNow(graceMs.exit);
    workers?.detach();
  };
  process.once('exit', onExit);

  let threadCount = 0;
  let closed: Promise<void> | undefined;
  return {
    ...createTrack(timer),
    ...controls.calls,
    ready: connection.ready,
    thread(name): RingHandle {
      if (++threadCount > maxThreads) {
        timer.writer.warn(
          `There are more than ${maxThreads} threads. Give a restarted worker its old handle.`,
        );
        return { name };
      }
      const threadRing = allocate(ringBytes(link.threadRingRecords));
      connection.request({ type: 'thread', name: toName(name), ring: threadRing });
      return { name, ring: threadRing, timeOriginMs: setup.timeOriginMs };
    },
    close() {
      // A game that says that it is done has not frozen, however long it took to shut down.
      finish(false);
      closed ??= connection
        .close(setup.hub.recorderPort ? graceMs.recorder : graceMs.close)
        .then(() => void process.off('exit', onExit));
      return closed;
    },
  };
};

export const attachStats: typeof api.attachStats = (handle: RingHandle) =>
  handle?.ring ? createTrack(new RingTimer(openRing(handle.ring), handle.timeOriginMs)) : idleTrack;

/** Before Node 22.19, a thread cannot read its own CPU time. */
function reportCpuTime(timer: RingTimer): void {
  const used = ifReadable(() => (process as { threadCpuUsage?(): NodeJS.CpuUsage }).threadCpuUsage?.());
  if (used) timer.addRecord(cpuTimeRecord, performance.now(), (used.user + used.system) / 1000);
}

/** Writing to the buffer now has the system provide the memory once, rather than a page at a time during frames. */
function allocate(bytes: number): ArrayBufferLike {
  return new Int32Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(bytes)).fill(0).buffer;
}

function helloFor({ name, targetFps }: api.StatsOptions): Hello {
  const root = ifReadable(() => process.cwd());
  const script = parse(process.argv[1] ?? '').name;
  const telling = /^(index|main)?$/.test(script) ? basename(root ?? '') : script;
  return {
    type: 'hello',
    protocol: protocolVersion,
    name: toName(name || ifReadable(() => process.env.npm_package_name) || telling || 'game'),
    unit: 'ns',
    targetFps: Number.isFinite(targetFps) && Number(targetFps) > 0 ? targetFps : undefined,
    startedAt: performance.timeOrigin + performance.now(),
    root,
  };
}

/** Deno may deny the game its environment, and a working directory may have been deleted, as a build folder often is. */
function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
