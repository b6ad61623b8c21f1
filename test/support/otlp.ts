// A listener for OTLP/HTTP, which decodes with another library than the one that encodes.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import protobuf from 'protobufjs';
import { Inbox } from './sdkGame';

/** The fields that we send, with the numbers that OpenTelemetry's protocol gives them. */
const request = protobuf
  .parse(
    `syntax = "proto3";
    message Request { Batch batch = 1; }
    message Batch { Resource resource = 1; Scope scope = 2; }
    message Resource { repeated Pair attributes = 1; }
    message Pair { string key = 1; Text value = 2; }
    message Text { string text = 1; }
    message Scope { repeated Metric metrics = 2; }
    message Metric { string name = 1; string unit = 3; Sum sum = 7; Histogram histogram = 10; }
    message Sum { repeated Count points = 1; }
    message Count { sfixed64 value = 6; repeated Pair attributes = 7; }
    message Histogram { repeated Spread points = 1; }
    message Spread { repeated Pair attributes = 1; fixed64 count = 4; double sum = 5; sint32 scale = 6; Buckets positive = 8; }
    message Buckets { sint32 offset = 1; repeated uint64 counts = 2; }`,
  )
  .root.lookupType('Request');

const labels = (pairs) => Object.fromEntries(pairs.map(({ key, value }) => [key, value.text]));

function decode(bytes) {
  const { resource, scope } = request.toObject(request.decode(bytes), {
    longs: Number,
    defaults: true,
  }).batch;
  const metrics = scope.metrics.map(({ name, sum, histogram }) => [
    name,
    (sum ?? histogram).points.map(({ attributes, ...point }) => ({ ...point, ...labels(attributes) })),
  ]);
  return { resource: labels(resource.attributes), ...Object.fromEntries(metrics) };
}

/**
 * Requests arrive decoded, with their path, headers and size. Set `status` to refuse them, or to 0 to hang, or set
 * `answer` to a `type` and a `body`.
 */
export async function listenForOtlp(t) {
  const endpoint = Object.assign(new Inbox(), { url: '', status: 200, answer: undefined });
  const server = createServer(async (incoming, response) => {
    const [bytes, { status }] = [await buffer(incoming), endpoint];
    endpoint.add({
      path: incoming.url,
      headers: incoming.headers,
      bytes: bytes.length,
      status,
      ...decode(bytes),
    });
    if (endpoint.answer)
      response.writeHead(200, { 'content-type': endpoint.answer.type }).end(endpoint.answer.body);
    else if (status) response.writeHead(status).end(status === 200 ? '' : JSON.stringify(incoming.headers));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  endpoint.url = `http://127.0.0.1:${server.address().port}`;
  return endpoint;
}
