import { InvalidArgumentError } from 'commander';

/** Parsers for commander's options. Each message follows commander's "argument '…' is invalid." */

export function parseNonNegative(text: string): number {
  return parse(text, () => true, 'Give a number of 0 or more, such as 2.5.');
}

export function parsePositive(text: string): number {
  return parse(text, (value) => value > 0, 'Give a number above 0, such as 16.7.');
}

export function parseSigned(text: string): number {
  const [, minus, digits] = /^([-−]?)(.*)$/s.exec(text) ?? [];
  return (
    (minus ? -1 : 1) * parse(digits, (value) => value > 0, 'Give a number other than 0, such as 30 or -2.5.')
  );
}

export function parsePercent(text: string): number {
  return parse(text.replace(/%$/, ''), () => true, 'Give a percentage of 0 or more, such as 5 or 2.5%.');
}

export function parseOrdinal(text: string): number {
  return parse(
    text,
    (value) => Number.isSafeInteger(value) && value > 0,
    'Give a whole number of 1 or more.',
  );
}

export function parseCount(text: string): number {
  return parse(text, Number.isSafeInteger, 'Give a whole number of 0 or more.');
}

/** 0 asks the system for any free port. */
export function parsePort(text: string): number {
  return parse(text, (value) => Number.isInteger(value) && value <= 65535, 'Give a port from 0 to 65535.');
}

export function parseGamePort(text: string): number {
  const isPort = (value: number) => Number.isInteger(value) && value >= 1 && value <= 65535;
  return parse(text, isPort, 'Give a port from 1 to 65535.');
}

function parse(text: string, accepts: (value: number) => boolean, advice: string): number {
  // Taking 1,000 for 1 would pass any run.
  if (/^([1-9],\d{3}|\d+,000)$/.test(text)) {
    throw new InvalidArgumentError(`Write ${text.replace(',', '')} or ${text.replace(',', '.')}.`);
  }
  const digits = text.trim().replace(',', '.');
  // Number() alone would take an empty shell variable for 0.
  const value = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits) ? Number(digits) : NaN;
  if (Number.isFinite(value) && accepts(value)) return value;
  throw new InvalidArgumentError(advice);
}
