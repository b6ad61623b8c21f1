import { createEncoder } from '../core/encoder';
import { Recorder } from '../core/recorder';
import { openRing, ringBytes } from '../core/ring';

/** 1 MB: nine minutes of bare frames at 60 FPS. */
export const pageRingRecords = 1 << 15;

/** Frames are sent from a timer, several at a time, since a send costs more than all the rest. */
export const sendEveryMs = 100;

/** A recorder, and a function that passes all it holds to `send` as whole lines. */
export function startRecording(
  send: (text: string) => void,
  thread?: string,
  gameOriginMs?: number,
): [recorder: Recorder, flush: () => number] {
  const ring = openRing(new ArrayBuffer(ringBytes(pageRingRecords)));
  const recorder = new Recorder(ring, gameOriginMs);
  const encode = createEncoder(ring, { frames: send, notice: (line) => send(line + '\n') }, thread);
  return [recorder, () => (recorder.flush(), encode())];
}
