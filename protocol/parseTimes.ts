/** Reads the messages that hold many times at once. */
import { type Fields, isCount, isFields, isText, isTime, name } from './fields';
import { maxActivities } from './limits';
import { type Activity, notMeasured, type Spans, type Usage } from './messages';
import { calls } from './parseSites';

const activityKinds = ['callback', 'browser', 'gpu'] as const;

export function usage({ when, stretches }: Fields): Usage | undefined {
  if (!isTime(when) || !isTriples(stretches)) return undefined;
  const isSound = stretches.every((time, at) => isTime(time) || (at % 3 === 2 && time === notMeasured));
  return isSound ? { type: 'usage', when, stretches } : undefined;
}

/** The spans of a kind of activity that this version does not know are left out. */
export function spans({ when, activities, spans: given }: Fields): Spans | undefined {
  if (!isTime(when) || !Array.isArray(activities) || activities.length > maxActivities) return undefined;
  if (!isTriples(given) || !given.every(isTime)) return undefined;
  const known: Activity[] = [];
  const places = activities.map(activity).map((read) => (read ? known.push(read) - 1 : undefined));
  const kept: number[] = [];
  for (let at = 0; at < given.length; at += 3) {
    if (!isCount(given[at]) || given[at] >= places.length) return undefined;
    const place = places[given[at]];
    if (place !== undefined) kept.push(place, given[at + 1], given[at + 2]);
  }
  return { type: 'spans', when, activities: known, spans: kept };
}

function activity(fields: unknown): Activity | undefined {
  if (!isFields(fields)) return undefined;
  const kind = activityKinds.find((known) => known === fields.kind);
  if (!kind) return undefined;
  return {
    kind,
    name: isText(fields.name) ? name(fields.name) : '',
    ...(Array.isArray(fields.calls) && { calls: calls(fields.calls) }),
  };
}

function isTriples(value: unknown): value is number[] {
  return Array.isArray(value) && value.length % 3 === 0 && value.every(Number.isFinite);
}
