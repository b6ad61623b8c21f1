/** Turns timed spans into `spans` messages, and back. Times are in the stream's unit. */
import { maxActivities } from './limits';
import type { Activity, Spans } from './messages';

export interface TimedSpan {
  when: number;
  duration: number;
  /** Spans of one activity should share one object. */
  activity: Activity;
}

/** With this many, a message stays far below the limit on a line. */
const spansPerMessage = 4096;

/** `spans` are in order of their starts. Times are rounded to whole units. */
export function packSpans(spans: readonly TimedSpan[]): Spans[] {
  const messages: Spans[] = [];
  const places = new Map<Activity, number>();
  for (const { when, duration, activity } of spans) {
    let message = messages.at(-1);
    const isFull = places.size === maxActivities || message?.spans.length === 3 * spansPerMessage;
    if (!message || isFull) {
      messages.push((message = { type: 'spans', when: Math.floor(when), activities: [], spans: [] }));
      places.clear();
    }
    const place = places.get(activity) ?? message.activities.push(activity) - 1;
    places.set(activity, place);
    message.spans.push(place, Math.round(when - message.when), Math.round(duration));
  }
  return messages;
}

export function unpackSpans({ when, activities, spans }: Spans): TimedSpan[] {
  return Array.from({ length: spans.length / 3 }, (_, at) => ({
    activity: activities[spans[3 * at]],
    when: when + spans[3 * at + 1],
    duration: spans[3 * at + 2],
  }));
}
