import { Worker } from 'node:worker_threads';
import type { Site } from '../../protocol/messages';
import type { MapperFactory, Stacks } from './mapper';

export interface MappingRequest {
  mapperId: number;
  root: string | undefined;
  allowFetch: boolean;
  stacks: Stacks;
}

/** After this long with nothing to map, the thread ends, and its maps are freed. */
const idleMs = 60_000;

/** Maps sites on a thread of its own, since parsing a large source map is one step of up to seconds. */
export class MappingThread {
  private worker?: Worker;
  /** The thread answers in order. */
  private waiting: { stacks: Stacks; resolve(mapped: Site[][]): void }[] = [];
  private idleTimer?: NodeJS.Timeout;
  private mappers = 0;

  /** `scriptPath` is the build of `mappingWorker.ts`. */
  constructor(private readonly scriptPath: string) {}

  readonly newMapper: MapperFactory = (root, allowFetch) => {
    const mapperId = this.mappers++;
    return { mapStacks: (stacks) => this.ask({ mapperId, root, allowFetch, stacks }) };
  };

  /** What waits is given back unmapped. A later request starts the thread again. */
  dispose(): void {
    clearTimeout(this.idleTimer);
    void this.worker?.terminate();
    this.worker = undefined;
    for (const { stacks, resolve } of this.waiting.splice(0)) resolve(stacks.map((calls) => [...calls]));
  }

  private ask(request: MappingRequest): Promise<Site[][]> {
    clearTimeout(this.idleTimer);
    (this.worker ??= this.start()).postMessage(request);
    return new Promise((resolve) => this.waiting.push({ stacks: request.stacks, resolve }));
  }

  private start(): Worker {
    const worker = new Worker(this.scriptPath, { resourceLimits: { maxYoungGenerationSizeMb: 4 } });
    // The thread fails when a map is too large for its memory.
    worker.on('error', () => worker === this.worker && this.dispose());
    worker.on('message', (mapped: Site[][]) => {
      if (worker !== this.worker) return;
      this.waiting.shift()?.resolve(mapped);
      if (this.waiting.length === 0) this.idleTimer = setTimeout(() => this.dispose(), idleMs).unref();
    });
    return worker;
  }
}
