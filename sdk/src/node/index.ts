import { basename, parse } from 'node:path';
import type * as api from '../../types/index';
import { createControls } from '../core/controls';
import { disabledStats, idleTrack } from '../core/disabled';
import { Recorder } from '../core/recorder';
import { openRing, ringBytes, signalSlot } from '../core/ring';
import { createTrack, toName } from '../core/track';
import { maxThreads } from '../protocol/limits';
import { type Hello, protocolVersion } from '../protocol/messages';
import { recorderPort } from '../server/listen';
import { connect } from './connection';
import * as link from './link';
import { MemoryWatch } from './memory';
import { exposeSnapshot } from './stack';

interface ThreadHandle extends api.ThreadHandle {
  ring?: ArrayBufferLike;
  timeOriginMs?: number;
}

/** How long viewers get to read the last frames. A recorder must miss none, so it gets longer. */
const graceMs = { close: 1000, exit: 150, recorder: 5000 };

/** A game that has begun no frame for this long is taken to be between frames. */
const idleAfterMs = 250;
const idleCheckEveryMs = 100;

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
  };
  const ring = openRing(setup.ring);
  const recorder = new Recorder(ring);
  const controls = createControls(recorder);
  const memory = new MemoryWatch(recorder);
  exposeSnapshot();
  const connection = connect(setup);
  const isViewed = () => Atomics.load(setup.status, link.viewersSlot) > 0;

  const attend = () => {
    const signals = Atomics.exchange(ring.state, signalSlot, 0);
    if (signals & link.commandSignal) {
      for (let command = connection.nextCommand(); command; command = connection.nextCommand()) {
        Atomics.sub(setup.status, link.waitingCommandsSlot, 1);
        controls.obey(command);
      }
    }
    if (signals & link.reportSignal) memory.report();
    controls.report();
  };
  recorder.onSignal = attend;

  const timer = setInterval(() => {
    memory.onLoopTurn(isViewed());
    recorder.flush();
    if (recorder.isIdle(idleAfterMs)) attend();
  }, idleCheckEveryMs).unref();

  const finish = () => {
    clearInterval(timer);
    memory.stop();
    recorder.flush();
  };
  const onExit = () => {
    finish();
    if (setup.hub.recorderPort) connection.closeNow(graceMs.recorder);
    else if (isViewed()) connection.closeNow(graceMs.exit);
  };
  process.once('exit', onExit);

  let threadCount = 0;
  let closed: Promise<void> | undefined;
  return {
    ...createTrack(recorder),
    ...controls.calls,
    ready: connection.ready,
    thread(name): ThreadHandle {
      if (++threadCount > maxThreads) {
        recorder.writer.warn(
          `There are more than ${maxThreads} threads. Give a restarted worker its old handle.`,
        );
        return { name };
      }
      const threadRing = allocate(ringBytes(link.threadRingRecords));
      connection.addThread(toName(name), threadRing);
      return { name, ring: threadRing, timeOriginMs: setup.timeOriginMs };
    },
    close() {
      finish();
      closed ??= connection
        .close(setup.hub.recorderPort ? graceMs.recorder : graceMs.close)
        .then(() => void process.off('exit', onExit));
      return closed;
    },
  };
};

export const attachStats: typeof api.attachStats = (handle: ThreadHandle) =>
  handle?.ring ? createTrack(new Recorder(openRing(handle.ring), handle.timeOriginMs)) : idleTrack;

/** Writing to it now has the system provide the memory once, rather than a page at a time during frames. */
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
