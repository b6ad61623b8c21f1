import type { CDPSession, Protocol } from 'puppeteer-core';
import { bindingName } from '../../../protocol/page';
import { bindingScript, unbindingScript } from '../../../sdk/src/relay/autoScript';
import { v8IntervalMs } from '../../../v8/cpuSamples';
import { ignore } from '../deadline';
import { CpuWindows } from './cpuWindows';
import { asDriverScript } from './scriptUrls';

/** A worker is sampled less often than the page, since the profiler wakes even one that is idle. */
const workerIntervalMs = 4;

export interface TargetListener {
  /** The hooks or the SDK in one document of a target have sent a message. */
  onText(target: BrowserTarget, contextId: number, text: string): void;
  /** A document has gone, or all of the target's have. */
  onContextGone(target: BrowserTarget, contextId?: number): void;
  onCrash(target: BrowserTarget): void;
}

/** A tab, an iframe that has a process of its own, or a worker: each has its own thread and its own session. */
export class BrowserTarget {
  readonly cpu: CpuWindows;
  /** The tab that it belongs to, which may be itself. */
  readonly tab: BrowserTarget;
  /** The id of the frame that each of the page's own contexts belongs to. */
  readonly frameIds = new Map<number, string>();
  /** Set on a tab while every target that appears in it is to be sampled from its start. */
  samplesNewTargets = false;
  private readonly children = new Map<string, BrowserTarget>();

  constructor(
    readonly session: CDPSession,
    private readonly listener: TargetListener,
    parent?: BrowserTarget,
    /** Present for a worker. */
    readonly worker?: Protocol.Target.TargetInfo,
  ) {
    this.tab = parent?.tab ?? this;
    this.cpu = new CpuWindows(session, worker ? workerIntervalMs : v8IntervalMs);
    session.on('Target.attachedToTarget', (event) => this.addChild(event));
    session.on('Target.detachedFromTarget', ({ sessionId }) => {
      for (const gone of this.children.get(sessionId)?.withDescendants() ?? []) listener.onContextGone(gone);
      this.children.delete(sessionId);
    });
    session.on('Inspector.targetCrashed', () => listener.onCrash(this));
    session.on('Runtime.bindingCalled', ({ name, executionContextId, payload }) => {
      if (name === bindingName) listener.onText(this, executionContextId, payload);
    });
    session.on('Runtime.executionContextCreated', ({ context: { id, auxData } }) => {
      if (auxData?.isDefault) this.frameIds.set(id, auxData.frameId as string);
    });
    session.on('Runtime.executionContextDestroyed', ({ executionContextId }) => {
      if (this.frameIds.delete(executionContextId)) listener.onContextGone(this, executionContextId);
    });
    session.on('Runtime.executionContextsCleared', () => {
      this.frameIds.clear();
      listener.onContextGone(this);
    });
  }

  /**
   * Puts the hooks in every document that the target has or will have, and watches its iframes and workers. A new
   * target waits for this, so the profiler starts before there is any code for it to walk.
   */
  async watch(): Promise<void> {
    const { session } = this;
    // A target that waits answers some commands only once it runs, so all are sent at once.
    await Promise.allSettled([
      this.tab.samplesNewTargets && this.cpu.start(),
      ...(this.worker ? [] : this.installHooks()),
      session.send('Target.setAutoAttach', {
        autoAttach: true,
        waitForDebuggerOnStart: true,
        flatten: true,
        filter: [{ type: 'iframe' }, { type: 'worker' }],
      }),
      session.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  /** Lets the documents of a browser that goes on running do without us. */
  async unhook(): Promise<void> {
    await Promise.all(
      [...this.frameIds.keys()].map((contextId) => this.evaluate(unbindingScript, contextId)),
    );
  }

  /** Gives the value of an expression, or undefined if it threw or its context has gone. */
  async evaluate(expression: string, contextId: number): Promise<unknown> {
    const request = { expression: asDriverScript(expression), contextId, silent: true, returnByValue: true };
    const answer = await this.session.send('Runtime.evaluate', request).catch(ignore);
    return answer?.exceptionDetails ? undefined : answer?.result.value;
  }

  withDescendants(): BrowserTarget[] {
    return [this, ...[...this.children.values()].flatMap((child) => child.withDescendants())];
  }

  private installHooks(): Promise<unknown>[] {
    const { session } = this;
    return [
      session.send('Runtime.enable'),
      session.send('Page.enable'),
      session.send('Runtime.addBinding', { name: bindingName }),
      session.send('Page.addScriptToEvaluateOnNewDocument', { source: hooksSource(), runImmediately: true }),
    ];
  }

  private addChild({ sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent): void {
    const session = this.session.connection()?.session(sessionId);
    if (!session) return;
    const worker = targetInfo.type === 'worker' ? targetInfo : undefined;
    const child = new BrowserTarget(session, this.listener, this, worker);
    this.children.set(sessionId, child);
    void child.watch();
  }
}

/** The name lets stacks show which calls are the hooks'. */
function hooksSource(): string {
  return `${bindingScript()}//# sourceURL=frame-stats:hooks`;
}
