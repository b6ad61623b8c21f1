import { STATUS_CODES } from 'node:http';
import { lastSendMs } from './limits';
import type { OtlpEndpoint } from './otlp';
import type { Tallies } from './tallies';

export interface SenderOptions {
  /** The endpoint's URL without what may be secret. */
  where: string;
  intervalMs: number;
  timeoutMs: number;
  beforeSend(): void;
  log(message: string, label?: 'warning'): void;
}

const faults: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there',
  ECONNRESET: 'it closed the connection',
  ENOTFOUND: 'the host name is not known',
  ERR_INVALID_CHAR: 'a header has a character that HTTP does not allow',
  ERR_INVALID_HTTP_TOKEN: 'a header has a name that HTTP does not allow',
  NOT_OTLP:
    'it answered with something other than OTLP, such as a login page. Check the URL and OTEL_EXPORTER_OTLP_HEADERS',
  REJECTED_POINTS: "it rejected some or all of the points, and the store's own log may say why",
};

/** Sends the totals at each interval, one request at a time. Nothing queues: the next request has them all. */
export class Sender {
  /** The frames that the endpoint has taken. */
  sentFrames = 0;
  private readonly timer: NodeJS.Timeout;
  private isSending = false;
  private isDown = false;
  private requests = 0;

  constructor(
    private readonly endpoint: OtlpEndpoint,
    private readonly tallies: Tallies,
    private readonly options: SenderOptions,
  ) {
    this.timer = setInterval(() => this.isSending || void this.send(options.timeoutMs), options.intervalMs);
  }

  /** Sends what is left. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    // The library is given less time than that, since its word on what went wrong is the better one.
    await this.send(lastSendMs, 0.8 * lastSendMs);
  }

  private async send(deadlineMs: number, libraryTimeoutMs?: number): Promise<void> {
    const { tallies, options } = this;
    options.beforeSend();
    const { withFrames, frameCount } = tallies;
    if (withFrames.length === 0) return;
    const [request, madeAtMs] = [++this.requests, performance.now()];
    this.isSending = true;
    const fault = await faultOf(this.endpoint.send(withFrames, libraryTimeoutMs), deadlineMs);
    if (request !== this.requests) return;
    this.isSending = false;
    if (fault && !this.isDown) {
      const advice = 'Frames are still counted, and go with the next request that gets through.';
      options.log(
        `Cannot send to ${options.where}: ${fault}.${libraryTimeoutMs ? '' : ` ${advice}`}`,
        'warning',
      );
    }
    if (!fault && this.isDown) options.log(`${options.where} takes metrics again.`);
    this.isDown = !!fault;
    if (fault) return;
    this.sentFrames = frameCount;
    tallies.onSent(madeAtMs);
  }
}

function faultOf(request: Promise<void>, deadlineMs: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(describe(undefined)), deadlineMs);
    void request
      .then(() => undefined, describe)
      .then(resolve)
      .finally(() => clearTimeout(timer));
  });
}

/** Goes by the error's code alone, since its text may be the endpoint's, and quote a header. */
function describe(error: unknown): string {
  const { code } = (error ?? {}) as { code?: string | number };
  if (typeof code === 'string') return faults[code] ?? code;
  if (code === undefined) return 'it is busy, or did not answer in time';
  const answer = `it answered ${code} ${STATUS_CODES[code] ?? ''}`.trimEnd();
  return code === 401 || code === 403 ? `${answer}. Check OTEL_EXPORTER_OTLP_HEADERS` : answer;
}
