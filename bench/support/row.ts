/** One line of the benchmark's table: our measurement beside a peer's from the same run. */
export interface Row {
  what: string;
  ours: string;
  peer: string;
  result: string;
  target: string;
  met: boolean;
}

type Sides = Pick<Row, 'what' | 'ours'> & { peer?: string };

export function atMost(limit: number, value: number, unit: string, sides: Sides): Row {
  return row(sides, value, `at most ${amount(limit, unit)}`, unit, value <= limit);
}

export function atLeast(limit: number, value: number, unit: string, sides: Sides): Row {
  return row(sides, value, `at least ${amount(limit, unit)}`, unit, value >= limit);
}

/** A figure that has no target. */
export function noted(value: number, unit: string, sides: Sides): Row {
  return row(sides, value, '', unit, true);
}

/** To three significant digits, or whole. */
export function amount(value: number, unit: string): string {
  const digits = Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en-US', digits) + (/^[×%]?$/.test(unit) ? unit : ` ${unit}`);
}

function row(sides: Sides, value: number, target: string, unit: string, met: boolean): Row {
  return {
    what: sides.what,
    ours: sides.ours,
    peer: sides.peer ?? '',
    result: amount(value, unit),
    target,
    met,
  };
}
