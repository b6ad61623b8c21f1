import type { GameMessage, Hello, Notice } from '../../protocol/messages';
import { type HeldStacks, stacksIn } from './heldStacks';
import { type Mapper, type MapperFactory, SourceMapper } from './mapper';
import { NativeResolver } from './native/resolver';

/** Past this, notices go on as the game sent them. Zones are declared all at once, and must all fit. */
export const maxNoticesBeingMapped = 256;

const remoteRefusal =
  'Native functions are named only for a game on this machine. Run `frame-stats record` where the game runs.';
const untrustedRefusal =
  'Native functions are not named in Restricted Mode. Trust this workspace to see them.';

/**
 * Passes a stream on with its sites mapped to the source, so that a recording makes sense after the build is
 * gone. Frames are never held up; a notice with sites follows when its maps have loaded.
 */
export class MappingStage {
  private mapper: Mapper;
  private resolver = this.newResolver();
  /** Mapped notices keep their order among themselves. */
  private queue: Promise<void> = Promise.resolve();
  private queued = 0;
  /** Counts the messages that end a freeze. */
  private thaws = 0;

  /** Native addresses are resolved by running a tool on the files that the game names, so that needs trust. */
  constructor(
    private readonly isGameLocal: boolean,
    private readonly emit: (message: GameMessage, line?: string) => void,
    private readonly isTrusted = () => true,
    private readonly newMapper: MapperFactory = (...given) => new SourceMapper(...given),
  ) {
    this.mapper = newMapper(undefined, false);
  }

  push(message: GameMessage, line?: string): void {
    if (Array.isArray(message) || message.type === 'pause') this.thaws++;
    else if (message.type === 'hello') this.beginRun(message);
    else if (this.queued < maxNoticesBeingMapped) {
      const held = stacksIn(message);
      if (held) return this.emitMapped(message, held);
    }
    this.emit(message, line);
  }

  async drained(): Promise<void> {
    await this.queue;
  }

  private beginRun({ root, startedAt }: Hello): void {
    this.mapper = this.newMapper(root, this.isGameLocal);
    this.resolver = this.newResolver(startedAt);
  }

  private newResolver(startedAt?: number): NativeResolver {
    const resolver = new NativeResolver({
      startedAt,
      refusal: () => (!this.isGameLocal ? remoteRefusal : this.isTrusted() ? undefined : untrustedRefusal),
      warn: (message) => resolver === this.resolver && this.emit({ type: 'warning', message }),
    });
    return resolver;
  }

  private emitMapped(notice: Notice, { stacks, rebuild }: HeldStacks): void {
    const { mapper, thaws } = this;
    const mapping = this.resolver.resolveStacks(stacks).then((resolved) => mapper.mapStacks(resolved));
    this.queued++;
    this.queue = this.queue.then(async () => {
      const mapped = await mapping;
      this.queued--;
      const isOver = notice.type === 'freeze' && thaws !== this.thaws;
      if (mapper === this.mapper && !isOver) this.emit(rebuild(mapped));
    });
  }
}
