import { now, setImmediate, setTimeout } from '../../host/originals.ts';
import { RealPromise } from './primordials.ts';
import { pendingRequest } from './requests.ts';
import { lastDueWithin } from './timers.ts';

/** How long after the last test an error is still waited for. */
const SETTLE_MS = 100;

export function pause(ms: number): Promise<void> {
  return new RealPromise((resolve) => void (ms > 0 ? setTimeout(resolve, ms) : setImmediate(resolve)));
}

export async function settle(): Promise<void> {
  // One turn of the loop is always needed: it is when Node reports unhandled rejections.
  await pause(0);
  const end = now() + SETTLE_MS;
  // An interval gets one more tick; waiting for it again would always take the whole time.
  for (let intervals = true, left = SETTLE_MS; left > 0; intervals = false, left = end - now()) {
    const due = lastDueWithin(left, { intervals });
    if (due < 0 && pendingRequest() === undefined) return;
    await pause(due === 0 ? 0 : due < 0 ? 1 : due);
    await pause(0);
  }
}
