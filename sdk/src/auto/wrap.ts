export type Method<Self> = (this: Self, ...args: unknown[]) => unknown;

/** Replaces each method that `owner` has with a wrapper of the same name and length. */
export function wrap<Self extends object>(
  owner: Self | undefined,
  names: readonly string[],
  makeWrapper: (native: Method<Self>, name: string) => Method<Self>,
): void {
  const methods = owner as Record<string, Method<Self> | undefined> | undefined;
  for (const name of names) {
    const native = methods?.[name];
    if (!methods || !native) continue;
    methods[name] = Object.defineProperties(makeWrapper(native, name), {
      name: { value: native.name },
      length: { value: native.length },
    });
  }
}

/** Calls `listener` ahead of each of the methods. */
export function wrapBefore<Self extends object>(
  owner: Self | undefined,
  names: readonly string[],
  listener: (self: Self, args: unknown[]) => void,
): void {
  wrap(
    owner,
    names,
    (native) =>
      function (...args) {
        listener(this, args);
        return native.apply(this, args);
      },
  );
}
