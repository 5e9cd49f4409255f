import { now } from '../../host/originals.ts';
import { realProcess } from './primordials.ts';

const MB = 2 ** 20;
const CEILING = 1024 * MB;
/** Below this no limit is near, and `node:v8` need not be loaded to learn it. */
const FLOOR = 48 * MB;
/** Asking costs a system call, and little can be allocated in less time than this. */
const INTERVAL_MS = 20;
const { memoryUsage } = realProcess;
let nextLook = 0;
let allowed: number | undefined;

/** Why the next file might run out of memory through no fault of its own. */
export function grownHeap(): string | null {
  if (now() < nextLook) return null;
  nextLook = now() + INTERVAL_MS;
  const { heapUsed, external } = memoryUsage();
  if (heapUsed + external < FLOOR) return null;
  // The limit counts the young generation too, which under a small cap is the greater part.
  allowed ??= Math.min(
    CEILING,
    (require('node:v8') as typeof import('node:v8')).getHeapStatistics().heap_size_limit / 4,
  );
  if (heapUsed < allowed && external < CEILING) return null;
  return `its memory grew to ${Math.round((heapUsed + external) / MB)} MB`;
}
