import type * as vscode from 'vscode';
import type { Command } from '../../../protocol/messages';
import type { Range } from '../../frames/range';
import { chartView } from '../../panel/chartView';
import { briefOf, stepFrom, worstFrameIn } from '../../panel/frameView';
import type { ChartView, FromPanel, PanelAction, Summary, ToPanel, ViewRequest } from '../../panel/messages';
import { ProfileFeed } from '../../panel/profileFeed';
import { runsInScope, scopeRange, type Subject } from '../../panel/scope';
import { sessionId, summarise } from '../../panel/summary';
import { WarmUps } from '../../panel/warmUp';
import { showFailure } from '../failures';
import { openSite } from '../openSite';
import { Throttle } from '../throttle';
import { isTab, type Place } from './webview';

/** A little under the time between the SDK's batches, so that each is drawn as it arrives. */
const chartEveryMs = 40;
const summaryEveryMs = 100;
export const maxColumns = 8192;

/** Where a panel's frames come from: the live game, or a file. */
export interface PanelSource extends Subject {
  /** What the panel should say before the session's own warnings. */
  readonly notice?: string;
  describe(): Pick<Summary, 'status' | 'choices' | 'live'>;
  act(action: PanelAction): unknown;
  command?(command: Command): void;
}

/** Answers one webview with views of a source. While it is hidden, nothing is computed or sent. */
export class Panel {
  private request?: ViewRequest;
  private isDisposed = false;
  /** The latest chart, for as long as nothing has changed since but that frames have come. */
  private drawn?: ChartView;
  private readonly chart = new Throttle(chartEveryMs, () => this.postChart());
  private readonly summary = new Throttle(summaryEveryMs, () => this.postSummary());
  private readonly warmUps = new WarmUps(() => this.refresh());
  private readonly profile = new ProfileFeed((profile) => this.post({ type: 'profile', profile }));

  constructor(
    private readonly place: Place,
    private readonly source: PanelSource,
    private readonly extensionUri: vscode.Uri,
    /** What the panel showed in the place that it has moved from. */
    private inherited?: ViewRequest,
  ) {
    place.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message).catch(showFailure));
    if (isTab(place)) place.onDidChangeViewState(() => this.refresh());
    else place.onDidChangeVisibility(() => this.refresh());
    place.onDidDispose(() => {
      this.isDisposed = true;
      this.chart.dispose();
      this.summary.dispose();
      this.profile.stop();
    });
  }

  get lastRequest(): ViewRequest | undefined {
    return this.request ?? this.inherited;
  }

  /** What Save writes. */
  get runs(): Range {
    return runsInScope(this.source, this.currentRequest());
  }

  /** What Export and Compare take. */
  get selectionOrRuns(): Range {
    return this.currentRequest()?.selection ?? this.runs;
  }

  onFrames(): void {
    if (this.isShowing && !this.currentRequest()?.pinned) this.chart.request();
  }

  refresh(): void {
    this.drawn = undefined;
    // A page that is hidden is thrown away, and must be sent everything again.
    if (!this.isShowing) return this.profile.stop();
    this.summary.request();
    this.chart.request();
  }

  private get isShowing(): boolean {
    return !!this.request && !this.isDisposed && this.place.visible;
  }

  /** Places in a history that has since been reset mean nothing in the new one. */
  private currentRequest(): ViewRequest | undefined {
    const { request } = this;
    if (!request || request.sessionId === sessionId(this.source.session)) return request;
    return { ...request, pinned: undefined, held: undefined, selection: undefined, frameIndex: undefined };
  }

  private async receive(message: FromPanel): Promise<void> {
    const { session } = this.source;
    switch (message.type) {
      case 'view':
        return this.inherited ? this.handOver(this.inherited) : this.onRequest(message.request);
      case 'pick':
        return this.select(worstFrameIn(session, message.range));
      case 'step': {
        const request = this.currentRequest();
        const scope = request ? scopeRange(this.source, request) : session.all;
        return this.select(stepFrom(session, scope, request?.frameIndex, message.by, message.hitchesOnly));
      }
      case 'open':
        return openSite(
          message.site,
          session.hello.root,
          this.extensionUri,
          isTab(this.place) ? this.place.viewColumn : undefined,
        );
      case 'command':
        return this.source.command?.(message.command);
      case 'action':
        await this.source.act(message.action);
    }
  }

  /** The page answers with a request of its own. */
  private handOver(request: ViewRequest): void {
    this.inherited = undefined;
    this.post({ type: 'restore', request });
  }

  private onRequest(request: ViewRequest): void {
    const onlyHovered =
      this.request && this.request.hoverAt !== request.hoverAt && sameApartFromHover(this.request, request);
    this.request = { ...request, columns: Math.min(Math.max(Math.round(request.columns), 1), maxColumns) };
    if (!onlyHovered) {
      this.drawn = undefined;
      this.profile.stop();
      this.summary.request();
    }
    this.chart.runNow();
  }

  private select(index: number | undefined): void {
    const frame = briefOf(this.source.session, index);
    if (frame) this.post({ type: 'select', frame });
  }

  private postChart(): void {
    const request = this.currentRequest();
    if (!request || !this.isShowing || !this.warmUps.isReady(this.source, request)) return;
    this.drawn = chartView(this.source, request, this.drawn);
    this.post({ type: 'chart', chart: this.drawn });
  }

  private postSummary(): void {
    const request = this.currentRequest();
    if (!request || !this.isShowing || !this.warmUps.isReady(this.source, request)) return;
    const { source } = this;
    const summary = { ...summarise(source, request), ...source.describe() };
    if (source.notice) summary.warnings.unshift(source.notice);
    this.post({ type: 'summary', summary });
    if (request.tab === 'profile') this.profile.update(source, request).catch(showFailure);
  }

  private post(message: ToPanel): void {
    void this.place.webview.postMessage(message);
  }
}

function sameApartFromHover(a: ViewRequest, b: ViewRequest): boolean {
  return JSON.stringify({ ...a, hoverAt: undefined }) === JSON.stringify({ ...b, hoverAt: undefined });
}
