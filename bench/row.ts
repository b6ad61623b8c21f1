/** One line of the benchmark's table: our measurement beside a peer's from the same run. */
export interface Row {
  what: string;
  ours: string;
  peer: string;
  result: string;
  target: string;
  met: boolean;
}
