import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../error';

/** MangoHud and PresentMon write a summary beside each log, and it is the newer of the two. */
const logName = /^(?!\.)(?!.*[-_](summary|stats)\.csv$).*\.(csv|hml|ndjson)$/i;

/** Finds the logs of a folder as they appear. A tool that puts the time in a log's name writes a new file for each run. */
export class LogFolder {
  private readonly seen = new Set<string>();

  constructor(private readonly path: string) {}

  /** Whether `takeNewest` has a log to give. */
  async hasNew(): Promise<boolean> {
    return (await this.newNames()).length > 0;
  }

  /** The path of the newest log that has appeared since the last call, if any has. */
  async takeNewest(): Promise<string | undefined> {
    const logs: { path: string; writtenAtMs: number }[] = [];
    for (const name of await this.newNames()) {
      this.seen.add(name);
      const path = join(this.path, name);
      const file = await stat(path).catch(() => undefined);
      if (file?.isFile()) logs.push({ path, writtenAtMs: file.mtimeMs });
    }
    return logs.sort((a, b) => a.writtenAtMs - b.writtenAtMs).at(-1)?.path;
  }

  private async newNames(): Promise<string[]> {
    const names = await readdir(this.path).catch((fault: unknown) =>
      Promise.reject(fileError('read', this.path, fault)),
    );
    const present = new Set(names);
    for (const name of this.seen) if (!present.has(name)) this.seen.delete(name);
    return names.filter((name) => logName.test(name) && !this.seen.has(name)).sort();
  }
}
