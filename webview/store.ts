import { useEffect, useReducer } from 'preact/hooks';
import type {
  ChartView,
  FromPanel,
  PanelAction,
  ProfileView,
  Summary,
  ToPanel,
  ViewRequest,
} from '../src/panel/messages';

/** What outlasts a reload: a panel's request, or a whole comparison. */
type SavedState = Partial<ViewRequest> & { page?: ToPanel };

declare function acquireVsCodeApi(): {
  postMessage(message: FromPanel): void;
  getState(): SavedState | undefined;
  setState(state: SavedState): void;
};

const host = acquireVsCodeApi();

const firstRequest: ViewRequest = {
  columns: 600,
  windowMs: 30_000,
  tab: 'findings',
  profile: { frames: 'all', foldsLibraries: false, search: '', zoom: [] },
  plotted: [],
};

/** The panel's whole state: what it has asked for, and the latest answers. */
export const store: {
  request: ViewRequest;
  chart?: ChartView;
  summary?: Summary;
  profile?: ProfileView;
  /** A comparison or a failure, which is shown in place of the panel. */
  page?: Extract<ToPanel, { type: 'comparison' | 'failure' }>;
} = { request: { ...firstRequest, ...host.getState() } };

/** The chart changes twenty times a second, and the rest of the page need not follow it. */
type Topic = 'chart' | 'page';

const topics = new EventTarget();

export function subscribe(topic: Topic, listener: () => void): () => void {
  topics.addEventListener(topic, listener);
  return () => topics.removeEventListener(topic, listener);
}

export function useTopic(topic: Topic): void {
  const [, rerender] = useReducer((count: number) => count + 1, 0);
  useEffect(() => subscribe(topic, () => rerender(undefined)), [topic]);
}

export function post(message: FromPanel): void {
  host.postMessage(message);
}

export function act(action: PanelAction): () => void {
  return () => post({ type: 'action', action });
}

export function changeView(change: Partial<ViewRequest>): void {
  store.request = { ...store.request, ...change };
  host.setState({ ...store.request, hoverAt: undefined });
  post({ type: 'view', request: store.request });
  topics.dispatchEvent(new Event('page'));
}

/** Moving the pointer changes nothing that is worth saving, or drawing before the host answers. */
export function hoverAt(fraction: number | undefined): void {
  store.request = { ...store.request, hoverAt: fraction };
  post({ type: 'view', request: store.request });
}

export function receive(message: Exclude<ToPanel, { type: 'select' }>): void {
  if (message.type === 'update') return receiveUpdate(message.chart, message.summary);
  const { columns, spareLanes } = store.request;
  if (message.type === 'profile') store.profile = message.profile;
  else if (message.type === 'restore') changeView({ ...message.request, columns, spareLanes });
  else store.page = message;
  if (message.type === 'comparison') host.setState({ page: message });
  topics.dispatchEvent(new Event('page'));
}

function receiveUpdate(chart: ChartView, summary: Summary | undefined): void {
  store.chart = chart;
  if (summary) receiveSummary(summary);
  topics.dispatchEvent(new Event('chart'));
  if (summary) topics.dispatchEvent(new Event('page'));
  // A timer that is set in an animation frame fires once that frame has been painted.
  requestAnimationFrame(() => setTimeout(() => post({ type: 'drawn' })));
}

function receiveSummary(summary: Summary): void {
  store.summary = summary;
  const { sessionId, windowMs } = store.request;
  if (sessionId === summary.sessionId) return;
  changeView({
    sessionId: summary.sessionId,
    windowMs: !sessionId && !summary.live ? 'run' : windowMs,
    pinned: undefined,
    held: undefined,
    selection: undefined,
    frameIndex: undefined,
    profile: { ...store.request.profile, zoom: [] },
  });
}

/** The chart is stacked by the account wherever that is known, unless the user has switched it off. */
export function shownStack(): Summary['stack'] {
  return store.request.isUnstacked ? undefined : store.summary?.stack;
}
