import { once } from 'node:events';
import type { TestContext } from 'node:test';
import { WebSocket } from 'ws';
import { frameRecord } from '../../../sdk/src/core/ring';
import type { Batch, RelayMessage } from '../../../protocol/page';
import { until } from '../../support/relay';

const localOrigin = 'http://localhost:5173';

/** Speaks to a relay as a page does, and can also say what no page of ours would. */
export class FakePage {
  readonly heard: RelayMessage[] = [];

  private constructor(readonly socket: WebSocket) {
    socket.on('message', (data: Buffer) => this.heard.push(JSON.parse(data.toString()) as RelayMessage));
  }

  /** Resolves once it has said hello. */
  static async open(t: TestContext, url: string, hello: object = {}): Promise<FakePage> {
    const page = new FakePage(new WebSocket(url, { origin: localOrigin }));
    t.after(() => page.socket.terminate());
    await once(page.socket, 'open');
    page.send({ type: 'hello', protocol: 1, name: 'page', ...hello });
    return page;
  }

  send(message: unknown): void {
    this.socket.send(JSON.stringify(message));
  }

  sendBatch(batch: Partial<Record<keyof Batch, unknown>>): void {
    this.send({ type: 'batch', names: {}, records: [], notices: [], ...batch });
  }

  /** Frames of these lengths, end to end from time zero. */
  sendFrames(durationsMs: number[]): void {
    let endMs = 0;
    this.sendBatch({ records: durationsMs.flatMap((ms) => [frameRecord, (endMs += ms) - ms, ms, null]) });
  }

  mark(label: string): void {
    this.sendBatch({ notices: [[0, JSON.stringify({ type: 'mark', when: 0, label })]] });
  }

  async startsSampling(): Promise<void> {
    await until(this.socket, 'message', () =>
      this.heard.some((message) => message.type === 'sample' && message.on),
    );
    this.send({ type: 'profiler', on: true });
  }

  hears<Type extends RelayMessage['type']>(type: Type, times = 1) {
    const matches = (message: RelayMessage): message is Extract<RelayMessage, { type: Type }> =>
      message.type === type;
    return until(this.socket, 'message', () => this.heard.filter(matches).at(times - 1));
  }
}
