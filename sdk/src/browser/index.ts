import type * as api from '../../types/index';
import { createControls } from '../core/controls';
import { disabledStats, idleTrack } from '../core/disabled';
import { createTrack } from '../core/track';
import { defaultRelayPort, protocolVersion } from '../../../protocol/messages';
import {
  type LocalEvidence,
  type PageMessage,
  type RelayMessage,
  sendEveryMs,
  sendOverdueMs,
} from '../../../protocol/page';
import { FrameCounters } from './frameCounters';
import { gatherEvidence } from './evidence';
import { type GameScope, type Instance, instanceKey, untimed } from './instance';
import { startTiming } from './outbox';
import { RelayLink } from './relayLink';

interface ChannelHandle extends api.ThreadHandle {
  channel?: string;
  timeOrigin?: number;
}

const reportEveryTicks = 3;

/** A worker cannot see its tab. If it is free for this long and gets no frame, the tab is taken to be hidden. */
const workerIdleTicks = 3;

export const startStatsServer: typeof api.startStatsServer = (options) => {
  const {
    enabled,
    autoFrames,
    name,
    targetFps,
    relay = `ws://127.0.0.1:${defaultRelayPort}`,
  } = options ?? {};
  if (enabled === false) return disabledStats();
  const scope = globalThis as GameScope;
  const page = scope.document as Document | undefined;
  const listening = new AbortController();
  let threads: BroadcastChannel | undefined;
  let isStarted = false;
  let sentMs = 0;
  let startedAt = Date.now();
  let settle: (ready: api.Ready) => void;
  const ready = new Promise<api.Ready>((resolve) => (settle = resolve));

  const sendText = (text: string) => link.send(text);
  const send = (message: PageMessage) => sendText(JSON.stringify(message));
  const canSend = () => isStarted && link.hasRoom;
  const [timer, takeBatch] = startTiming(
    () => performance.now() - sentMs > sendOverdueMs && canSend() && flush(),
  );
  const controls = createControls(timer);
  const sendEvidence = (evidence: LocalEvidence) => send({ ...evidence, skewNs: timer.streamNs(0) });
  const sample = gatherEvidence(sendEvidence);
  const track = createTrack(timer);
  const counters = new FrameCounters(timer);

  const flush = (isNewListener?: boolean) => {
    sentMs = performance.now();
    instance.onSend?.(sendEvidence, isNewListener);
    // An empty message tells the relay that the page is not frozen.
    sendText(takeBatch(isNewListener) ?? '');
    // Workers send only when asked, so that they too hold their frames while there is no relay.
    threads?.postMessage(!!isNewListener);
  };

  const greet = () => {
    isStarted = false;
    send({
      type: 'hello',
      protocol: protocolVersion,
      name: name || page?.title || '',
      unit: 'ns',
      targetFps,
      startedAt,
    });
  };

  const obey = (request: RelayMessage) => {
    if (request.type === 'start') {
      isStarted = true;
      controls.report(true);
      flush(true);
    } else if (request.type === 'ready') {
      settle(request.port ? { port: request.port } : { error: Error(request.message) });
    } else if (request.type === 'sample') {
      instance.isWatched = request.isWatched;
      sample(request.on);
    } else {
      controls.obey(request);
    }
  };

  const link = new RelayLink(relay, {
    onOpen: greet,
    onMessage: obey,
    onClose(error) {
      settle({ error });
      sample((isStarted = instance.isWatched = false));
    },
  });
  const connect = () => link.connect();

  let ticks = 0;
  let idleTicks = 0;
  let hidden = page?.hidden;
  const tick = () => {
    idleTicks = timer.isIdle(sendEveryMs) ? idleTicks + 1 : 0;
    hidden = page?.hidden;
    if (hidden ?? idleTicks > workerIdleTicks) timer.pause();
    if (!canSend()) return;
    if (ticks++ % reportEveryTicks === 0) controls.report();
    flush();
  };
  const ticker = setInterval(untimed(tick), sendEveryMs);
  // A timer still drives some games in a hidden tab, at a throttled pace that says nothing of the game.
  const frame = (startMs?: number) => {
    if (hidden) return timer.pause();
    if (startMs !== undefined) return counters.asAtTurnStart(() => timer.frameAt(startMs));
    counters.readHeap();
    timer.frame();
  };
  const ownFrame = autoFrames ? idleTrack.frame : () => frame();

  const close = async () => {
    flush();
    listening.abort();
    clearInterval(ticker);
    threads = void threads?.close();
    link.close();
  };

  // Running the module again, as a hot update does, replaces the game rather than adding one.
  void scope[instanceKey]?.close();
  const instance: Instance = {
    timer,
    autoFrames,
    isWatched: true,
    beginTurn: autoFrames ? () => counters.beginTurn() : undefined,
    frame,
    close,
    connect,
    restart() {
      // The frame under way holds the update, which is no part of either run.
      timer.pause();
      flush();
      startedAt = Date.now();
      greet();
    },
  };
  scope[instanceKey] = instance;
  page?.addEventListener('visibilitychange', tick, listening);
  addEventListener('focus', connect, listening);
  connect();

  return {
    ...track,
    ...controls.calls,
    frame: ownFrame,
    begin: ownFrame,
    record(whenMs, durationMs) {
      counters.readHeap();
      track.record(whenMs, durationMs);
    },
    thread(name): ChannelHandle {
      threads ??= new BroadcastChannel(instanceKey + Math.random());
      threads.onmessage = untimed(({ data }: MessageEvent) => sendText(data as string));
      return { name, channel: threads.name, timeOrigin: performance.timeOrigin };
    },
    ready,
    close,
  };
};

export const attachStats: typeof api.attachStats = (handle: ChannelHandle) => {
  if (!handle?.channel) return idleTrack;
  const channel = new BroadcastChannel(handle.channel);
  const [timer, takeBatch] = startTiming(Boolean, handle.name, handle.timeOrigin);
  channel.onmessage = ({ data }) => {
    // The channel also carries the batches of the other workers.
    const batch = typeof data === 'boolean' && takeBatch(data);
    if (batch) channel.postMessage(batch);
  };
  return createTrack(timer);
};
