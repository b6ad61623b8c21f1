import type { Command, Hello, Site } from '../../protocol/messages';
import type { Range } from '../frames/range';
import { chartView } from './chartView';
import { briefOf, stepFrom, worstFrameIn } from './frameView';
import type { FromPanel, PanelAction, KeyStep, Summary, ToPanel, ViewRequest } from './messages';
import { ProfileFeed } from './profileFeed';
import { runsInScope, scopeRange, type Subject } from './scope';
import { sessionId, summarise } from './summary';
import { Throttle } from './throttle';

/** A live chart is sent again once it has moved by `columns`, within these bounds. Each one costs the host a few ms. */
const updateRest = { columns: 5, leastMs: 40, mostMs: 140 };

/** A summary that the page has not asked for waits `costs` times as long as the last one took, within these bounds. */
const summaryRest = { costs: 80, leastMs: 100, mostMs: 1000 };

export const maxColumns = 8192;

/** Where a panel's frames come from: the live game, or a file. */
export interface PanelSource extends Subject {
  /** What the panel should say before the session's own warnings. */
  readonly notice?: string;
  describe(): Pick<Summary, 'status' | 'choices' | 'live'>;
  act(action: PanelAction): unknown;
  command?(command: Command): void;
}

/** What holds the panel's page, such as a webview of the editor. */
export interface PanelHost {
  readonly isVisible: boolean;
  post(message: ToPanel): void;
  /** `hello` began the run that named the site. */
  open(site: Site, hello: Hello): unknown;
  showFailure(error: unknown): void;
}

/**
 * Answers one page with views of a source. While the page is hidden, nothing is computed or sent.
 * Messages to a page queue without limit, so an update is made only once the page has drawn the one before.
 */
export class PanelController {
  private request?: ViewRequest;
  private isDisposed = false;
  private isDrawing = false;
  private shownState?: Summary['status']['state'];
  /** What the page shows that is out of date. The summary changes less often than the chart, and costs more. */
  private readonly stale = { chart: false, summary: false };
  private readonly updates = new Throttle(updateRest.leastMs, () => this.update());
  private readonly summaries = new Throttle(summaryRest.leastMs, () => {
    this.stale.chart = this.stale.summary = true;
    this.requestUpdate();
  });
  private readonly profile = new ProfileFeed((profile) => this.host.post({ type: 'profile', profile }));

  constructor(
    private readonly host: PanelHost,
    private readonly source: PanelSource,
    /** What the panel showed in the place that it has moved from. */
    private inherited?: ViewRequest,
  ) {}

  get lastRequest(): ViewRequest | undefined {
    return this.request ?? this.inherited;
  }

  /** The frames that Save writes. */
  get runs(): Range {
    return runsInScope(this.source, this.currentRequest());
  }

  /** The frames that Export and Compare take. */
  get selectionOrRuns(): Range {
    return this.currentRequest()?.selection ?? this.runs;
  }

  /** Call this when frames have come, and nothing else has changed. */
  onFrames(): void {
    if (!this.isShowing || this.currentRequest()?.pinned) return;
    this.stale.chart = true;
    this.requestUpdate();
  }

  /** Call this when anything else about the source has changed, and when the page is shown or hidden. */
  refresh(): void {
    if (!this.isShowing) {
      // A hidden page loses its messages, so it will not answer them.
      this.isDrawing = false;
      this.profile.stop();
    } else if (this.source.describe().status.state === this.shownState) this.summaries.request();
    // The page must not go on saying "Live" of a game that has ended or frozen.
    else this.summaries.runNow();
  }

  receive(message: FromPanel): void {
    this.answer(message).catch((error) => this.host.showFailure(error));
  }

  dispose(): void {
    this.isDisposed = true;
    this.updates.dispose();
    this.summaries.dispose();
    this.profile.stop();
  }

  private get isShowing(): boolean {
    return !!this.request && !this.isDisposed && this.host.isVisible;
  }

  /** Times and frame numbers of a history that has since been replaced mean nothing in the new one. */
  private currentRequest(): ViewRequest | undefined {
    const { request } = this;
    if (!request || request.sessionId === sessionId(this.source.session)) return request;
    return { ...request, pinned: undefined, held: undefined, selection: undefined, frameIndex: undefined };
  }

  private async answer(message: FromPanel): Promise<unknown> {
    const { session } = this.source;
    switch (message.type) {
      case 'ready':
        return this.onReady(message.request);
      case 'view':
        return this.onRequest(message.request);
      case 'drawn':
        this.isDrawing = false;
        return this.requestUpdate();
      case 'pick':
        return this.select(worstFrameIn(session, message.range));
      case 'step':
        return this.select(this.frameAfter(message.steps));
      case 'open':
        return this.host.open(message.site, (session.runAt(this.runs.toMs) ?? session).hello);
      case 'command':
        return this.source.command?.(message.command);
      case 'action':
        return this.source.act(message.action);
    }
  }

  private onReady(request: ViewRequest): void {
    const { inherited } = this;
    this.request = this.inherited = undefined;
    this.isDrawing = false;
    // The page answers this with a request of its own.
    if (inherited) this.host.post({ type: 'restore', request: inherited });
    else this.onRequest(request);
  }

  private onRequest(request: ViewRequest): void {
    const before = this.request;
    this.request = { ...request, columns: Math.min(Math.max(Math.round(request.columns), 1), maxColumns) };
    this.stale.chart = true;
    if (!before || !sameApartFromHover(before, this.request)) {
      this.stale.summary = true;
      this.profile.stop();
    }
    // What the user has asked for waits only for the page.
    this.updates.intervalMs = 0;
    if (!this.isDrawing) this.updates.runNow();
  }

  /** A step that leads past the first or the last frame is not taken. */
  private frameAfter(steps: KeyStep[]): number | undefined {
    const { session } = this.source;
    const request = this.currentRequest();
    const scope = request ? scopeRange(this.source, request) : session.all;
    let index = request?.frameIndex;
    for (const { by, hitchesOnly } of steps)
      index = briefOf(session, stepFrom(session, scope, index, by, hitchesOnly))?.index ?? index;
    return index;
  }

  private select(index: number | undefined): void {
    this.host.post({ type: 'select', frame: briefOf(this.source.session, index) });
  }

  private requestUpdate(): void {
    if (this.stale.chart && !this.isDrawing) this.updates.request();
  }

  private update(): void {
    const { source, stale } = this;
    const request = this.currentRequest();
    if (!request || !this.isShowing) return;
    // The chart of another game must not be drawn under the figures of the one before.
    const isNewSession = this.request?.sessionId !== sessionId(source.session);
    const summary = stale.summary || isNewSession ? this.summaryFor(request) : undefined;
    const chart = chartView(source, request);
    this.host.post({ type: 'update', chart, summary });
    const columnMs = (chart.range.toMs - chart.range.fromMs) / request.columns;
    this.updates.intervalMs = within(updateRest, updateRest.columns * columnMs);
    this.isDrawing = true;
    stale.chart = stale.summary = false;
    if (summary && request.tab === 'profile')
      this.profile.update(source, request).catch((error) => this.host.showFailure(error));
  }

  private summaryFor(request: ViewRequest): Summary {
    const { source } = this;
    const beganMs = performance.now();
    const summary = { ...summarise(source, request), ...source.describe() };
    // A control must show the game's answer at once.
    const restMs = request.tab === 'controls' ? 0 : summaryRest.costs * (performance.now() - beganMs);
    this.summaries.intervalMs = within(summaryRest, restMs);
    this.shownState = summary.status.state;
    if (source.notice) summary.warnings.unshift(source.notice);
    return summary;
  }
}

function within({ leastMs, mostMs }: { leastMs: number; mostMs: number }, ms: number): number {
  return Math.min(Math.max(ms, leastMs), mostMs);
}

function sameApartFromHover(a: ViewRequest, b: ViewRequest): boolean {
  return JSON.stringify({ ...a, hoverAt: undefined }) === JSON.stringify({ ...b, hoverAt: undefined });
}
