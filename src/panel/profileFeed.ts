import { runInSlices } from '../frames/sliced';
import type { ProfileView, ViewRequest } from './messages';
import { profileView } from './profileView';
import { scopeRange, type Subject } from './scope';

/** Samples come once a second, and a graph that moves more often cannot be read. */
const minRestMs = 800;

/** Keeping a live profile fresh may take this share of the time. */
const allowance = 0.03;

/** Works out a panel's profile, in slices: at once for a new question, and now and then as samples arrive. */
export class ProfileFeed {
  private asked?: { question: string; session: object; samplesEndMs: number };
  private restsUntilMs = 0;
  private running?: AbortController;

  constructor(private readonly post: (view: ProfileView) => void) {}

  /** Cheap to call often. Call `stop` first if the request has changed. */
  async update(subject: Subject, request: ViewRequest): Promise<void> {
    const { session } = subject;
    const question = `${session.budgetMs} ${session.runs.length}`;
    const range = scopeRange(subject, request);
    const samplesEndMs = Math.min(session.profiles.endMs, range.toMs + minRestMs);
    const isSame = question === this.asked?.question && session === this.asked.session;
    if (isSame && (samplesEndMs === this.asked?.samplesEndMs || performance.now() < this.restsUntilMs))
      return;

    this.stop();
    this.asked = { question, session, samplesEndMs };
    this.restsUntilMs = Infinity;
    const { signal } = (this.running = new AbortController());
    const beganMs = performance.now();
    try {
      this.post(await runInSlices(profileView(session, range, request.profile), () => nextTurn(signal)));
      this.restsUntilMs = beganMs + Math.max((performance.now() - beganMs) / allowance, minRestMs);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** The next update answers afresh. */
  stop(): void {
    this.running?.abort();
    this.asked = undefined;
  }
}

async function nextTurn(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}
