// What gets to run between hooks and tests. Suites come to rely on their runner's pace without knowing it.
import { setImmediate } from '../host/originals.ts';

const NativePromise = Promise;
/** About as many as Jest's own bookkeeping takes between a hook and a test. */
const MICROTASK_ROUNDS = 20;

/** Lets the event loop go round once. */
export function turn(): Promise<void> {
  return new NativePromise((resolve) => setImmediate(resolve));
}

/** Lets short promise chains end, while timers, ticks and I/O go on waiting. */
export async function microtaskRounds(): Promise<void> {
  // oxlint-disable-next-line unicorn/no-unnecessary-await
  for (let round = 0; round < MICROTASK_ROUNDS; round++) await undefined;
}
