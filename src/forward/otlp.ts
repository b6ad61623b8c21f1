// The only file that imports OpenTelemetry. It is a bundle of its own, which only `frame-stats forward` loads.
import { randomUUID } from 'node:crypto';
import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';
import { hostname } from 'node:os';
import { type Attributes, diag, DiagLogLevel, ValueType } from '@opentelemetry/api';
import { ExportResultCode, millisToHrTime } from '@opentelemetry/core';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import {
  defaultResource,
  detectResources,
  envDetector,
  type Resource,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { AggregationTemporality, DataPointType, type MetricData } from '@opentelemetry/sdk-metrics';
import sdk from '../../sdk/package.json';
import { scale } from './histogram';
import type { Tally } from './tallies';

/** A request that is given up on may stay open, if its answer trickles in. */
const maxOpenRequests = 4;

/** What the library tells only its own log, in words that quote neither a variable nor the endpoint's answer. */
const diagnoses: [RegExp, string][] = [
  [/EnvDetector failed/, 'OTEL_RESOURCE_ATTRIBUTES is left out: write it as key=value,key=value.'],
  [/Failed to read/, 'A certificate or key that an OTEL_EXPORTER_OTLP variable names cannot be read.'],
];

/** What some stores answer in place of OTLP's own empty message. */
const plainAssent = /^\s*(ok|\{\s*("partialSuccess"\s*:\s*\{\s*\}\s*)?\})\s*$/i;

/** The library takes any answer of 2xx for a success. These codes, which `Sender` puts in words, say that it was none. */
type Refusal = 'REJECTED_POINTS' | 'NOT_OTLP';

/** Sends tallies over OTLP/HTTP. The library reads headers, compression and certificates from `OTEL_*` variables. */
export class OtlpEndpoint {
  private readonly resource: Resource;
  private readonly exporter: OTLPMetricExporter;
  /** Set while the library reads an answer, just before it reports that answer's result. */
  private refusal?: Refusal;

  constructor(
    private readonly url: string,
    attributes: Record<string, string>,
    warn: (message: string) => void,
  ) {
    listenToLibrary(warn, (refusal) => (this.refusal = refusal));
    // The library does not show an answer's headers, and no other code in this process makes HTTP requests.
    subscribe('http.client.response.finish', (message) => {
      const { headers } = (message as { response: IncomingMessage }).response;
      this.refusal = /html/i.test(headers['content-type'] ?? '') ? 'NOT_OTLP' : undefined;
    });
    // Machines that were cloned from one image share a host name, so the instance is not named after it.
    const own = { 'service.name': sdk.name, 'service.instance.id': randomUUID(), 'host.name': hostname() };
    this.resource = defaultResource()
      .merge(resourceFromAttributes(own))
      .merge(detectResources({ detectors: [envDetector] }))
      .merge(resourceFromAttributes(attributes));
    this.exporter = new OTLPMetricExporter({ url, concurrencyLimit: maxOpenRequests });
  }

  /** With `timeoutMillis`, the request has an exporter of its own, and so waits behind no earlier request. */
  send(tallies: readonly Tally[], timeoutMillis?: number): Promise<void> {
    const exporter = timeoutMillis ? new OTLPMetricExporter({ url: this.url, timeoutMillis }) : this.exporter;
    const scopeMetrics = [{ scope: { name: sdk.name, version: sdk.version }, metrics: metricsOf(tallies) }];
    return new Promise((resolve, reject) =>
      exporter.export({ resource: this.resource, scopeMetrics }, ({ code, error }) => {
        if (code !== ExportResultCode.SUCCESS) reject(error);
        else if (this.refusal)
          reject(Object.assign(new Error('The metrics were not taken.'), { code: this.refusal }));
        else resolve();
      }),
    );
  }
}

function listenToLibrary(warn: (message: string) => void, onRefusal: (refusal: Refusal) => void): void {
  const unsaid = new Map(diagnoses);
  const hear = (...said: unknown[]) => {
    const text = said.filter((part) => typeof part === 'string').join(' ');
    if (/Partial Success.*"rejectedDataPoints":[1-9]/.test(text)) onRefusal('REJECTED_POINTS');
    if (/could not deserialize/.test(text) && !plainAssent.test(String(said.at(-1)))) onRefusal('NOT_OTLP');
    for (const [pattern, message] of unsaid) if (pattern.test(text) && unsaid.delete(pattern)) warn(message);
  };
  diag.setLogger({ error: hear, warn: hear, info: hear, debug: hear, verbose: hear }, DiagLogLevel.DEBUG);
}

function metricsOf(tallies: readonly Tally[]): MetricData[] {
  const endTime = millisToHrTime(Date.now());
  const point = <Value>({ game, place, sinceEpochMs }: Tally, value: Value, more?: Attributes) => ({
    attributes: { game, port: place, ...more },
    startTime: millisToHrTime(sinceEpochMs),
    endTime,
    value,
  });
  const aggregationTemporality = AggregationTemporality.CUMULATIVE;
  const counter = (name: string, unit: string, description: string) => ({
    descriptor: { name, unit, description, valueType: ValueType.INT },
    aggregationTemporality,
    dataPointType: DataPointType.SUM as const,
    isMonotonic: true,
  });
  return [
    {
      descriptor: {
        name: 'frame_stats.frame.duration',
        unit: 's',
        description: 'Frame time',
        valueType: ValueType.DOUBLE,
      },
      aggregationTemporality,
      dataPointType: DataPointType.EXPONENTIAL_HISTOGRAM,
      dataPoints: tallies.map((tally) => {
        const { count, sum, min, max, buckets } = tally.frames;
        const negative = { offset: 0, bucketCounts: [] };
        return point(tally, { count, sum, min, max, scale, zeroCount: 0, positive: buckets, negative });
      }),
    },
    {
      ...counter('frame_stats.hitches', '{hitch}', 'Hitches, by cause'),
      dataPoints: tallies.flatMap((tally) =>
        tally.causes.map(({ hitches, ...labels }) => point(tally, hitches, labels)),
      ),
    },
    {
      ...counter('frame_stats.frames.dropped', '{frame}', 'Frames that were drawn, but never reported'),
      dataPoints: tallies.map((tally) => point(tally, tally.droppedFrames)),
    },
  ];
}
