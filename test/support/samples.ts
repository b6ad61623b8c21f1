// Reads the evidence in a stream's messages. Times are in ns, unless the stream has another unit.
import { profileForm, waitingName } from '../../protocol/messages';
import { unpackProfile } from '../../protocol/profile';

export const sampleRequest = { type: 'sample', on: true, form: profileForm };

export const namesOf = (calls) => calls.map(({ name }) => name);
export const isWait = ({ calls }) => calls[0]?.name === waitingName;
export const isIn = (name) => (sample) => namesOf(sample.calls).includes(name);

/** The samples of one thread, which is the game's own unless it is named. */
export function samplesIn(messages, { thread = undefined, unit = undefined } = {}) {
  return messages
    .filter((message) => message.type === 'profile' && message.thread === thread && message.unit === unit)
    .flatMap(unpackProfile);
}

/** The summed durations of the items that meet every condition. */
export function totalOf(items, ...conditions) {
  return items
    .filter((item) => conditions.every((holds) => holds(item)))
    .reduce((sum, { duration }) => sum + duration, 0);
}

/** The sums over all `usage` messages. */
export function usageIn(messages) {
  const numbers = messages.flatMap(({ type, stretches }) => (type === 'usage' ? stretches : []));
  const [length, ran, ready] = [0, 1, 2].map((column) =>
    numbers.reduce((sum, value, at) => (at % 3 === column ? sum + value : sum), 0),
  );
  return { length, ran, ready };
}
