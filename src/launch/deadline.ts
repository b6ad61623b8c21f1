/** The result of `promise`, or undefined if it rejects or takes longer than `ms`. A frozen page answers nothing. */
export async function within<Result>(ms: number, promise: Promise<Result>): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ms)));
  const result = await Promise.race([promise.catch(ignore), late]);
  clearTimeout(timer);
  return result;
}

/** For the failure of a command to the browser: a page may navigate, close or crash at any moment. */
export function ignore(): undefined {
  return undefined;
}
