import { UsageError } from './exit';

const metricsPath = '/v1/metrics';

/** A longer timer would fire at once. */
const maxTimerMs = 2 ** 31 - 1;

/** The standard variables that OpenTelemetry's exporter leaves to its caller, or gets wrong in silence. */
export interface OtelSettings {
  url: URL;
  intervalMs: number;
  timeoutMs: number;
}

export function otelSettings(flagUrl: string | undefined, env = process.env): OtelSettings {
  return {
    url: endpointOf(flagUrl, env),
    intervalMs: millisecondsOf('OTEL_METRIC_EXPORT_INTERVAL', env) ?? 60_000,
    timeoutMs: millisecondsOf('OTEL_METRIC_EXPORT_TIMEOUT', env) ?? 30_000,
  };
}

function endpointOf(flagUrl: string | undefined, env: NodeJS.ProcessEnv): URL {
  const whole = 'OTEL_EXPORTER_OTLP_METRICS_ENDPOINT';
  const variable = [whole, 'OTEL_EXPORTER_OTLP_ENDPOINT'].find((name) => env[name]?.trim());
  const [source, text] = flagUrl === undefined && variable ? [variable, env[variable]] : ['--otlp', flagUrl];
  if (text === undefined)
    throw new UsageError('Say where to send: pass --otlp URL, or set OTEL_EXPORTER_OTLP_ENDPOINT.');
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The text is not quoted, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol))
    throw new UsageError(`${source} needs an http or https URL, such as http://127.0.0.1:4318.`);
  if (source !== whole && !url.pathname.endsWith(metricsPath))
    url.pathname = url.pathname.replace(/\/$/, '') + metricsPath;
  return url;
}

function millisecondsOf(variable: string, env: NodeJS.ProcessEnv): number | undefined {
  const text = env[variable]?.trim();
  if (!text) return undefined;
  if (Number(text) >= 1) return Math.min(Number(text), maxTimerMs);
  throw new UsageError(`${variable} needs a number of milliseconds above 0, such as 10000.`);
}
