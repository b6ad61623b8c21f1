import { writeSync } from 'node:fs';
import type { Ready } from '../../types/index';
import { openRing, signalSlot } from '../core/ring';
import * as link from '../node/link';
import type { Command } from '../protocol/messages';
import { parseNotice } from '../protocol/parse';
import { createEncoder, type LineSink } from './encoder';
import { Hub } from './hub';
import type { Inspector } from './inspector';
import { Watchdog } from './watchdog';

/** The server polls, because waking it would cost the game a system call in every frame. Viewers draw no faster. */
const drainEveryMs = 50;

/** After a drain of this many records, the next comes at once. */
const busyRecords = link.threadRingRecords / 8;

/** How often the game is asked for its heap use and the values of its controls, which costs it some µs. */
const reportEveryMs = 400;

export interface Server {
  readonly ready: Promise<Ready>;
  /** Resolves once the request has been carried out. */
  request(request: link.ServerRequest): Promise<void>;
}

export interface ServerHost {
  deliver(command: Command): void;
  /** Absent where the server shares the game's thread, and so cannot see a frame running late. */
  watch?: { inspector?: Inspector };
}

/** Moves what the game's threads record to its viewers. */
export function serve(setup: link.ServerSetup, host: ServerHost): Server {
  const { status } = setup;
  const ring = openRing(setup.ring);
  const signal = (bit: number) => Atomics.or(ring.state, signalSlot, bit);
  const afterFrames: (() => void)[] = [];
  let watchdog: Watchdog | undefined;
  let reportedMs = -Infinity;

  const hello = { ...setup.hub.hello, sampling: !!host.watch?.inspector };
  const hub = new Hub(
    { ...setup.hub, hello },
    {
      onCommand(command) {
        if (Atomics.load(status, link.waitingCommandsSlot) >= link.maxWaitingCommands) return false;
        Atomics.add(status, link.waitingCommandsSlot, 1);
        host.deliver(command);
        signal(link.commandSignal);
        return true;
      },
      onAudience({ viewerCount }) {
        if (viewerCount > Atomics.exchange(status, link.viewersSlot, viewerCount)) reportedMs = -Infinity;
        if (viewerCount) watchdog?.wake();
        else watchdog?.stop();
      },
    },
  );
  if (host.watch) {
    watchdog = new Watchdog(ring, hub, {
      targetFps: hello.targetFps,
      skewMs: performance.timeOrigin - setup.timeOriginMs,
      inspector: host.watch.inspector,
      afterFrames: (send) => afterFrames.push(send),
    });
    if (hub.viewerCount) watchdog.wake();
  }

  const sink: LineSink = {
    frames: (text, count) => hub.sendFrames(text, count),
    notice(line) {
      const notice = parseNotice(line);
      if (notice) hub.send(notice);
    },
    review: () => (hub.viewerCount ? 0 : -1),
  };
  const review = (whenMs: number, durationMs: number) => {
    const overheadMs = watchdog?.review(whenMs, durationMs) ?? 0;
    return hub.viewerCount ? overheadMs : -1;
  };
  const encoders = [createEncoder(ring, { ...sink, review }, undefined, hub.plain)];

  const drain = () => {
    const records = encoders.map((encode) => encode());
    for (const send of afterFrames.splice(0)) send();
    return Math.max(...records);
  };
  const poll = () => {
    if (hub.viewerCount && performance.now() - reportedMs >= reportEveryMs) {
      reportedMs = performance.now();
      signal(link.reportSignal);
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
      clearTimeout(timer);
      watchdog?.stop();
      drain();
      watchdog = undefined;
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
