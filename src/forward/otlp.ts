// The only file that imports OpenTelemetry. It is a bundle of its own, which only `frame-stats forward` loads.
import { randomUUID } from 'node:crypto';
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
  [/Partial Success/, "The endpoint took only some of the metrics. The store's own log may say why."],
  [/EnvDetector failed/, 'OTEL_RESOURCE_ATTRIBUTES is left out: write it as key=value,key=value.'],
  [/Failed to read/, 'A certificate or key that an OTEL_EXPORTER_OTLP variable names cannot be read.'],
];

/** Sends tallies over OTLP/HTTP. The library reads headers, compression and certificates from `OTEL_*` variables. */
export class OtlpEndpoint {
  private readonly resource: Resource;
  private readonly exporter: OTLPMetricExporter;

  constructor(
    private readonly url: string,
    attributes: Record<string, string>,
    warn: (message: string) => void,
  ) {
    listenToLibrary(warn);
    // Machines that were cloned from one image share a host name, so the instance is not named after it.
    const own = { 'service.name': sdk.name, 'service.instance.id': randomUUID(), 'host.name': hostname() };
    this.resource = defaultResource()
      .merge(resourceFromAttributes(own))
      .merge(detectResources({ detectors: [envDetector] }))
      .merge(resourceFromAttributes(attributes));
    this.exporter = new OTLPMetricExporter({ url, concurrencyLimit: maxOpenRequests });
  }

  /** With `timeoutMillis`, it waits behind no earlier request. */
  send(tallies: readonly Tally[], timeoutMillis?: number): Promise<void> {
    const exporter = timeoutMillis ? new OTLPMetricExporter({ url: this.url, timeoutMillis }) : this.exporter;
    const scopeMetrics = [{ scope: { name: sdk.name, version: sdk.version }, metrics: metricsOf(tallies) }];
    return new Promise((resolve, reject) =>
      exporter.export({ resource: this.resource, scopeMetrics }, ({ code, error }) =>
        code === ExportResultCode.SUCCESS ? resolve() : reject(error),
      ),
    );
  }
}

function listenToLibrary(warn: (message: string) => void): void {
  const unsaid = new Map(diagnoses);
  const hear = (text: string) => {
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
