import type { GameMessage, Notice, Site } from '../../sdk/src/protocol/messages';
import { SourceMapper } from './mapper';

/** Past this, notices go on as the game sent them. Zones are declared all at once, and must all fit. */
export const maxNoticesBeingMapped = 256;

/**
 * Passes a stream on with its sites mapped to the source, so that a recording makes sense after the bundle is
 * gone. Frames are never held up; a notice with sites follows when its maps have loaded.
 */
export class MappingStage {
  private mapper = new SourceMapper(undefined, false);
  private readonly pending = new Set<Promise<void>>();
  private frames = 0;

  constructor(
    private readonly isGameLocal: boolean,
    private readonly emit: (message: GameMessage, line?: string) => void,
  ) {}

  push(message: GameMessage, line?: string): void {
    if (Array.isArray(message)) this.frames++;
    else if (message.type === 'hello') this.mapper = new SourceMapper(message.root, this.isGameLocal);
    else if (hasSites(message) && this.pending.size < maxNoticesBeingMapped) return this.emitMapped(message);
    this.emit(message, line);
  }

  async drained(): Promise<void> {
    await Promise.all(this.pending);
  }

  private emitMapped(notice: NoticeWithSites): void {
    const { mapper, frames } = this;
    const done = mapNotice(notice, mapper).then((mapped) => {
      this.pending.delete(done);
      const isOver = notice.type === 'freeze' && frames !== this.frames;
      if (mapper === this.mapper && !isOver) this.emit(mapped);
    });
    this.pending.add(done);
  }
}

type NoticeWithSites = Extract<Notice, { type: 'zone' | 'stacks' | 'freeze' }>;

function hasSites(notice: Notice): notice is NoticeWithSites {
  return (
    notice.type === 'zone' || notice.type === 'stacks' || (notice.type === 'freeze' && !!notice.calls?.length)
  );
}

async function mapNotice(notice: NoticeWithSites, mapper: SourceMapper): Promise<Notice> {
  const mapAll = (sites: Site[] = []) => Promise.all(sites.map((site) => mapper.map(site)));
  if (notice.type === 'zone') return { ...notice, site: await mapper.map(notice.site) };
  if (notice.type === 'freeze') return { ...notice, calls: await mapAll(notice.calls) };
  const stacks = notice.stacks.map(async (stack) => ({ ...stack, calls: await mapAll(stack.calls) }));
  return { ...notice, stacks: await Promise.all(stacks) };
}
