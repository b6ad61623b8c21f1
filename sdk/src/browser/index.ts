import type * as api from '../../types/index';
import { createControls } from '../core/controls';
import { disabledStats, idleTrack } from '../core/disabled';
import { addHeapCounter, createTrack, toName } from '../core/track';
import { defaultRelayPort, type Notice, protocolVersion, toLine } from '../protocol/messages';
import type { RelayMessage } from '../protocol/page';
import { gatherEvidence } from './evidence';
import { type Instance, instanceKey } from './instance';
import { sendEveryMs, startRecording } from './recording';

interface ThreadHandle extends api.ThreadHandle {
  channel?: string;
  timeOriginMs?: number;
}

/** Past this, frames wait in the ring, and then are dropped and counted. */
const maxUnsentBytes = 1 << 20;

/** The browser logs every failed attempt, so each waits twice as long as the last. Focus brings one at once. */
const firstRetryMs = 250;

/** A worker cannot see its tab. If it is free for this long and gets no frame, the tab is taken to be hidden. */
const workerIdleTicks = 3;

export const startStatsServer: typeof api.startStatsServer = (options) => {
  const { enabled, name, targetFps, relay = `ws://127.0.0.1:${defaultRelayPort}` } = options ?? {};
  if (enabled === false) return disabledStats();
  const scope = globalThis as typeof globalThis & { [instanceKey]?: Instance };
  const page = scope.document as Document | undefined;
  const listening = new AbortController();
  const declared: Notice[] = [];
  const channel = new BroadcastChannel('frame-stats' + Math.random());
  let socket: WebSocket | undefined;
  let retry: number | undefined;
  let retryMs = firstRetryMs;
  let startedAt = Date.now();
  let settle: (ready: api.Ready) => void;
  const ready = new Promise<api.Ready>((resolve) => (settle = resolve));

  const canSend = () => socket?.readyState === 1 && socket.bufferedAmount < maxUnsentBytes;
  const send = (text: string) => socket?.readyState === 1 && socket.send(text);
  const [recorder, flush] = startRecording(send);
  const controls = createControls(recorder);
  const onEvidenceRequest = gatherEvidence((evidence) => send(JSON.stringify(evidence) + '\n'));
  const track = createTrack(recorder, declared);
  const setHeapBytes = addHeapCounter(recorder);

  const greet = () => {
    const hello: Notice = {
      type: 'hello',
      protocol: protocolVersion,
      name: name || page?.title || 'game',
      unit: 'ns',
      targetFps,
      startedAt,
    };
    send([hello, ...declared].map(toLine).join(''));
    controls.report(true);
    flush();
  };

  const connect = () => {
    clearTimeout(retry);
    if (socket) return;
    const fail = () => settle({ error: Error(`No relay answers at ${relay}. Run "npx frame-stats relay".`) });
    try {
      socket = new WebSocket(relay);
    } catch {
      return fail();
    }
    socket.onopen = greet;
    socket.onmessage = ({ data }) => {
      const request = JSON.parse(data as string) as RelayMessage;
      if (request.type === 'ready') {
        retryMs = firstRetryMs;
        settle(request.port ? { port: request.port } : { error: Error(request.message) });
      } else if ('name' in request) {
        controls.obey(request);
      } else {
        onEvidenceRequest(request);
      }
    };
    socket.onclose = () => {
      fail();
      socket = undefined;
      onEvidenceRequest({ type: 'sample', on: false });
      if (!listening.signal.aborted) retry = setTimeout(connect, (retryMs *= 2));
    };
  };

  let ticks = 0;
  let idleTicks = 0;
  let hidden = page?.hidden;
  const tick = () => {
    idleTicks = recorder.isIdle(sendEveryMs) ? idleTicks + 1 : 0;
    hidden = page?.hidden;
    if (hidden ?? idleTicks > workerIdleTicks) track.pause();
    if (!canSend()) return;
    if (ticks++ % 3 === 0) controls.report();
    if (ticks % 10 === 2)
      setHeapBytes((performance as { memory?: { usedJSHeapSize: number } }).memory?.usedJSHeapSize ?? NaN);
    // Silence tells the relay that the page is frozen.
    if (!flush()) send('\n');
  };
  const timer = setInterval(tick, sendEveryMs);
  // A timer still drives some games in a hidden tab, at a throttled pace that says nothing of the game.
  const onFrame = () => (hidden ? recorder.pause() : recorder.frame());

  const close = async () => {
    if (canSend()) flush();
    listening.abort();
    clearInterval(timer);
    clearTimeout(retry);
    channel.close();
    socket?.close();
  };

  // Running the module again, as a hot update does, replaces the game rather than adding one.
  void scope[instanceKey]?.close();
  scope[instanceKey] = {
    close,
    restart() {
      startedAt = Date.now();
      if (!canSend()) return;
      flush();
      greet();
    },
  };
  channel.onmessage = ({ data }) => canSend() && send(data as string);
  page?.addEventListener('visibilitychange', tick, listening);
  addEventListener('focus', connect, listening);
  connect();

  return {
    ...track,
    ...controls.calls,
    frame: onFrame,
    begin: onFrame,
    thread: (name): ThreadHandle => ({
      name: toName(name),
      channel: channel.name,
      timeOriginMs: performance.timeOrigin,
    }),
    ready,
    close,
  };
};

export const attachStats: typeof api.attachStats = (handle: ThreadHandle) => {
  if (!handle?.channel) return idleTrack;
  const channel = new BroadcastChannel(handle.channel);
  const [recorder, flush] = startRecording(
    (text) => channel.postMessage(text),
    handle.name,
    handle.timeOriginMs,
  );
  setInterval(flush, sendEveryMs);
  return createTrack(recorder);
};
