export interface Peeked<Chunk> {
  /** The first chunks: at least the length asked for, unless the source is shorter. */
  head: Chunk[];
  /** The whole source, from its start. Ending this early ends the source. */
  all: AsyncGenerator<Chunk>;
}

/** Looks at the start of a source that can be read only once, as a pipe can. */
export async function peek<Chunk extends { length: number }>(
  source: AsyncGenerator<Chunk>,
  length: number,
): Promise<Peeked<Chunk>> {
  const head: Chunk[] = [];
  for (let seen = 0; seen < length;) {
    const next = await source.next();
    if (next.done) break;
    head.push(next.value);
    seen += next.value.length;
  }
  async function* all(): AsyncGenerator<Chunk> {
    try {
      yield* head;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head, all: all() };
}
