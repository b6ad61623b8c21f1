import type { Row } from './rows';

/** Columns are found by name, whatever its case, spacing and punctuation: `Frame Time (µs)` is `frametimeus`. */
export function keyOf(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replace(/[^\p{L}\d]/gu, '');
}

export class ColumnNames {
  readonly keys: readonly string[];

  constructor(readonly names: Row) {
    this.keys = names.map(keyOf);
  }

  has(...keys: string[]): boolean {
    return keys.every((key) => this.keys.includes(key));
  }

  /** The column with the first of these keys that the table has, or -1. */
  find(...keys: string[]): number {
    return keys.map((key) => this.keys.indexOf(key)).find((index) => index >= 0) ?? -1;
  }
}
