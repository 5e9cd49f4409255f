import { availableParallelism } from 'node:os';

/** Node's timers fire at once when given more than this. */
export const MAX_MILLISECONDS = 2 ** 31 - 1;

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** `500`, `500ms`, `2s` or `1.5m`, in milliseconds. */
export function parseDuration(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)?$/.exec(text.trim());
  return match ? Math.ceil(Number(match[1]) * (UNITS[match[2] ?? 'ms'] as number)) : undefined;
}

/** A timeout too long for a timer is no timeout. */
export function asTimeout(milliseconds: number): number {
  return milliseconds > MAX_MILLISECONDS || milliseconds < 0 ? 0 : milliseconds;
}

/** `4`, `50%` of the cores, or `auto` for all of them. */
export function parseWorkers(value: string | number): number | undefined {
  if (value === 'auto') return availableParallelism();
  const match = /^([1-9]\d*)(%?)$/.exec(String(value));
  if (!match) return undefined;
  return match[2] ? Math.max(1, Math.floor((availableParallelism() * Number(match[1])) / 100)) : Number(match[1]);
}
