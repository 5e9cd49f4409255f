// Kept from before any test can install fake timers.
const { setTimeout, clearTimeout } = globalThis;

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The result of `work`, or an error once `limitMs` have passed: a page that hangs must not hang the test's report. */
export async function within<Result>(limitMs: number, work: () => Result | Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const giveUp = (): void => reject(new Error(`no answer within ${limitMs} ms`));
    timer = setTimeout(giveUp, Math.min(limitMs, LONGEST_TIMER_MS));
  });
  try {
    return await Promise.race([work(), late]);
  } finally {
    clearTimeout(timer);
  }
}
