export type Times = Float32Array | Float64Array;

/** The first index in [from, to) at which `reached` holds, or `to`. It must hold from there on. */
export function firstWhere(from: number, to: number, reached: (index: number) => boolean): number {
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if (reached(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** The first index in [from, to) of sorted `values` whose value is at least `value`, or `to`. */
export function lowerBound(values: Times, value: number, from = 0, to = values.length): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (values[middle] >= value) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** As `lowerBound`, for a value that is greater. */
export function upperBound(values: Times, value: number, from = 0, to = values.length): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (values[middle] > value) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** By nearest rank, so it is one of the values. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[Math.ceil(values.length / 2) - 1];
}
