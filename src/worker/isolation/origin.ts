// Where a timer or a handle was made, for `--detect-leaks`.
import { DIST_DIR } from '../../host/installation.ts';

export interface Leak {
  what: string;
  stack: string | null;
}

export type Origin = { stack?: string } | null;

const RealError = Error;
const { captureStackTrace } = Error;
const { set } = Reflect;
/** Enough to get past Node's own frames between `http.get` and the socket. */
const FRAMES = 40;
let isWanted = false;

export function recordOrigins(wanted: boolean): void {
  isWanted = wanted;
}

export function captureOrigin(): Origin {
  if (!isWanted) return null;
  const origin = {};
  const limit = RealError.stackTraceLimit;
  set(RealError, 'stackTraceLimit', FRAMES);
  captureStackTrace(origin);
  set(RealError, 'stackTraceLimit', limit);
  return origin;
}

export function leakAt(what: string, origin: Origin): Leak {
  const lines = typeof origin?.stack === 'string' ? origin.stack.split('\n').slice(1) : [];
  const frames = lines.filter((line) => !line.includes(DIST_DIR) && !/[( ]node:|<anonymous>\)?$/.test(line));
  return { what, stack: frames.length > 0 ? frames.join('\n') : null };
}
