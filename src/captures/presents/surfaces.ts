import { maxNameLength } from '../../../protocol/limits';
import { CaptureError } from '../error';
import { maxStreams } from '../limits';
import type { ReadResult, ReadOptions, Sink } from '../reader';
import { FollowedStream } from './followedStream';
import type { Present } from './present';
import { idOf, type StreamPicker } from './programs';
import { StoredStreams } from './storedStreams';

const maxRecent = 8;

type Add = (present: Present) => void;

/** Sorts the rows of a file by the surface that they were drawn on, and shows one stream of them. */
export class PresentTargets {
  private readonly picker: StreamPicker;
  private readonly known = new Map<string, Add>();
  /** Comparing a row's cells with these is much quicker than building its id. */
  private recent: { application: string; processId: string; address: string; add: Add }[] = [];

  constructor(fileName: string, { stream, growing }: ReadOptions, sink: Sink) {
    this.picker = new (growing ? FollowedStream : StoredStreams)(fileName, stream, sink);
  }

  add(application: string, processId: string, address: string, present: Present): void {
    for (const each of this.recent) {
      if (processId !== each.processId || application !== each.application || address !== each.address)
        continue;
      // A string is compared with itself at once, and with an equal one slowly.
      each.application = application;
      each.address = address;
      return each.add(present);
    }
    const add = this.find(
      [application, processId, address].map((cell) => cell.trim().slice(0, maxNameLength)),
    );
    this.recent = [{ application, processId, address, add }, ...this.recent.slice(0, maxRecent - 1)];
    add(present);
  }

  finish(): Omit<ReadResult, 'format'> {
    return this.picker.finish();
  }

  private find([application, processId, address]: string[]): Add {
    const surface = { application, processId, address };
    let add = this.known.get(idOf(surface));
    if (add) return add;
    if (this.known.size === maxStreams) {
      throw new CaptureError(
        `The file has more than the limit of ${maxStreams} swap chains. ` +
          "Capture one game, with PresentMon's --process_name.",
      );
    }
    add = this.picker.open(surface);
    this.known.set(idOf(surface), add);
    return add;
  }
}
