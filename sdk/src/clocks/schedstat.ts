import { closeSync, openSync, readlinkSync, readSync } from 'node:fs';

/** A thread's totals since it began: its time on a core, and its time ready to run but waiting for one. */
export interface ThreadTimes {
  ranMs: number;
  /** Absent where the system does not tell. */
  readyMs?: number;
}

const buffer = new Uint8Array(96);
const decoder = new TextDecoder();

/** Linux's id of the calling thread, where its `schedstat` may be read. */
export function ownTaskId(): number | undefined {
  // Deno would ask the user for permission.
  if (process.platform !== 'linux' || process.versions.deno) return undefined;
  try {
    return Number(readlinkSync('/proc/thread-self').split('/').at(-1));
  } catch {
    return undefined;
  }
}

/** Linux's account of one thread of this process. Reading it does not disturb that thread. */
export class Schedstat {
  private file?: number;

  constructor(readonly taskId: number) {}

  /** Gives nothing for a thread that has ended, or under a kernel that keeps no such account. */
  read(): Required<ThreadTimes> | undefined {
    try {
      this.file ??= openSync(`/proc/self/task/${this.taskId}/schedstat`, 'r');
      const length = readSync(this.file, buffer, 0, buffer.length, 0);
      const [ranNs, readyNs] = decoder.decode(buffer.subarray(0, length)).split(' ').map(Number);
      return ranNs > 0 ? { ranMs: ranNs / 1e6, readyMs: readyNs / 1e6 } : undefined;
    } catch {
      return undefined;
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
