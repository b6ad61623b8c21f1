import type { GameMessage, Notice } from '../../sdk/src/protocol/messages';
import { type HeldStacks, stacksIn } from './heldStacks';
import { SourceMapper } from './mapper';

/** Past this, notices go on as the game sent them. Zones are declared all at once, and must all fit. */
export const maxNoticesBeingMapped = 256;

/**
 * Passes a stream on with its sites mapped to the source, so that a recording makes sense after the bundle is
 * gone. Frames are never held up; a notice with sites follows when its maps have loaded.
 */
export class MappingStage {
  private mapper = new SourceMapper(undefined, false);
  /** Mapped notices keep their order among themselves. */
  private queue: Promise<void> = Promise.resolve();
  private queued = 0;
  /** Counts the messages that end a freeze. */
  private thaws = 0;

  constructor(
    private readonly isGameLocal: boolean,
    private readonly emit: (message: GameMessage, line?: string) => void,
  ) {}

  push(message: GameMessage, line?: string): void {
    if (Array.isArray(message) || message.type === 'pause') this.thaws++;
    else if (message.type === 'hello') this.mapper = new SourceMapper(message.root, this.isGameLocal);
    else if (this.queued < maxNoticesBeingMapped) {
      const held = stacksIn(message);
      if (held) return this.emitMapped(message, held);
    }
    this.emit(message, line);
  }

  async drained(): Promise<void> {
    await this.queue;
  }

  private emitMapped(notice: Notice, { stacks, rebuild }: HeldStacks): void {
    const { mapper, thaws } = this;
    const mapping = mapper.mapStacks(stacks);
    this.queued++;
    this.queue = this.queue.then(async () => {
      const mapped = await mapping;
      this.queued--;
      const isOver = notice.type === 'freeze' && thaws !== this.thaws;
      if (mapper === this.mapper && !isOver) this.emit(rebuild(mapped));
    });
  }
}
