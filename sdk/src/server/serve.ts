import { writeSync } from 'node:fs';
import type { Ready } from '../../types/index';
import { openRing, signalSlot } from '../core/ring';
import { toNs } from '../core/trackTimer';
import * as link from '../node/link';
import { parseNotice } from '../../../protocol/parse';
import { createEncoder, type LineSink } from './encoder';
import { Hub } from './hub';
import { Monitor } from './monitor';

/** The server polls, because waking it would cost the game a system call in every frame. Viewers draw no faster. */
const drainEveryMs = 50;

/** After a drain of this many records, the next comes at once. */
const busyRecords = link.threadRingRecords / 8;

export interface Server {
  readonly ready: Promise<Ready>;
  /** Resolves once the request has been carried out. */
  request(request: link.ServerRequest): Promise<void>;
}

export interface ServerHost {
  deliver(request: link.GameRequest): void;
  /** A server that shares the game's thread cannot see a frame running late. */
  isOnOwnThread?: boolean;
}

/** Moves what the game's threads record to its viewers. */
export function serve(setup: link.ServerSetup, host: ServerHost): Server {
  const { status, whyNoSamples } = setup;
  const ring = openRing(setup.ring);
  const signal = (bit: number) => Atomics.or(ring.state, signalSlot, bit);
  const ask = (request: link.GameRequest) => {
    host.deliver(request);
    signal(link.requestSignal);
  };
  let monitor: Monitor | undefined;
  let reportedMs = -Infinity;

  const hub = new Hub(
    { ...setup.hub, hello: { ...setup.hub.hello, sampling: !whyNoSamples, allocations: !whyNoSamples } },
    {
      onCommand(command) {
        if (Atomics.load(status, link.waitingCommandsSlot) >= link.maxWaitingCommands) return false;
        Atomics.add(status, link.waitingCommandsSlot, 1);
        ask(command);
        return true;
      },
      onAudience({ viewerCount }) {
        if (viewerCount > Atomics.exchange(status, link.viewersSlot, viewerCount)) reportedMs = -Infinity;
        monitor?.onAudience();
      },
    },
  );
  if (whyNoSamples) hub.send({ type: 'unavailable', what: 'samples', reason: whyNoSamples });
  if (host.isOnOwnThread) monitor = new Monitor(setup, ring, hub, { pollEveryMs: drainEveryMs, ask });

  const sink: LineSink = {
    frames: (text, count) => hub.sendFrames(text, count),
    notice(line) {
      const notice = parseNotice(line);
      if (notice) hub.send(notice);
    },
    review: () => (hub.viewerCount ? 0 : -1),
  };
  const ownSink: LineSink = {
    ...sink,
    review: (whenMs, durationMs) => monitor?.review(whenMs, durationMs) ?? (hub.viewerCount ? 0 : -1),
    overhead: (whenMs, durationMs) => monitor?.overhead(whenMs, durationMs),
    cpuTime: (atMs, ranMs) => monitor?.cpuTime(atMs, ranMs),
    collection(whenMs, durationMs) {
      if (monitor?.caused(whenMs, durationMs)) return;
      hub.send({ type: 'gc', when: toNs(whenMs), duration: toNs(durationMs) });
    },
  };
  const encoders = [createEncoder(ring, ownSink, undefined, hub.plain)];

  const drain = (isEnd = false) => {
    monitor?.beforeDrain();
    const records = encoders.map((encode) => encode());
    monitor?.afterDrain(isEnd);
    return Math.max(...records);
  };
  const poll = () => {
    if (hub.viewerCount && performance.now() - reportedMs >= link.reportEveryMs) {
      // A game whose event loop turns reports from a timer, at no cost to `frame()`.
      if (!Atomics.exchange(status, link.reportedSlot, 0) || reportedMs < 0) signal(link.reportSignal);
      reportedMs = performance.now();
    }
    timer = setTimeout(poll, drain() > busyRecords ? 0 : drainEveryMs).unref();
  };
  let timer = setTimeout(poll).unref();

  void hub.ready.then(({ error }) => error && warn(error.message));

  return {
    ready: hub.ready,
    async request(request) {
      if (request.type === 'thread')
        return void encoders.push(createEncoder(openRing(request.ring), sink, request.name));
      if (request.type !== 'close') return monitor?.take(request);
      clearTimeout(timer);
      drain(true);
      const finished = monitor?.finish();
      monitor = undefined;
      if (finished) await finished;
      await hub.close(request.graceMs);
    },
  };
}

/** A worker's console goes by way of the game's event loop, which may never turn. */
function warn(message: string): void {
  try {
    writeSync(2, `frame-stats: ${message}\n`);
  } catch {
    // A windowed program may have no stderr.
  }
}
