import { basename, dirname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DIST_DIR } from '../host/installation.ts';
import { isDependency } from '../host/paths.ts';
import type { Frame } from '../protocol/failure.ts';
import { orElse } from './reading.ts';

export interface Call {
  path: string;
  line: number;
  column: number;
  functionName: string | null;
  origin: Frame['origin'];
  folded?: number;
}

const MAX_CALLS = 1000;
const MAX_CYCLE = 12;

/** A path may hold spaces and brackets, so the name ends at the first bracket that an absolute path or URL follows. */
const FRAME = /^\s+at (?:async )?(?:(.*?) \((?=[/\\]|[A-Za-z]+:))?((?:[/\\]|[A-Za-z]+:).*):(\d+):(\d+)\)?$/;

function originOf(path: string): Frame['origin'] {
  if (!isAbsolute(path)) return 'node';
  // A bundle may lie among the user's files, so its folder is not Evergreen's.
  if (path === __filename || (dirname(path) === DIST_DIR && basename(DIST_DIR) === 'dist')) return 'evergreen';
  return isDependency(path) ? 'dependency' : 'user';
}

export function callAt(path: string, line: number, column: number, functionName: string | null = null): Call {
  return { path, line, column, functionName, origin: originOf(path) };
}

/** Innermost first. `message` is skipped, for it may quote another stack. */
export function parseStack(stack: string, message = ''): Call[] {
  const at = message === '' ? -1 : stack.indexOf(message);
  const isHead = at >= 0 && !stack.slice(0, at).includes('\n');
  const lines = stack.slice(isHead ? at + message.length : 0).split('\n');
  return lines.slice(-MAX_CALLS).flatMap((text) => {
    const [, name, where, line, column] = (text.length < 2000 && FRAME.exec(text.trimEnd())) || [];
    if (where === undefined || text.includes('(eval at ')) return [];
    const path = where.startsWith('file:') ? orElse(() => fileURLToPath(where), where) : where;
    return [callAt(path, Number(line), Number(column), name ?? null)];
  });
}

function repeats(calls: Call[], start: number, period: number): number {
  const isSame = (a?: Call, b?: Call): boolean => a?.path === b?.path && a?.line === b?.line && a?.column === b?.column;
  let end = start + period;
  while (end < calls.length && isSame(calls[end], calls[end - period])) end++;
  return end - start - period;
}

/** Keeps one turn of each cycle that goes round three times or more. */
export function foldRecursion(calls: Call[]): Call[] {
  const kept: Call[] = [];
  for (let start = 0; start < calls.length;) {
    let period = 1;
    while (period <= MAX_CYCLE && repeats(calls, start, period) < period * 2) period++;
    if (period > MAX_CYCLE) {
      kept.push(calls[start++] as Call);
      continue;
    }
    const folded = repeats(calls, start, period);
    kept.push(...calls.slice(start, start + period - 1), { ...(calls[start + period - 1] as Call), folded });
    start += period + folded;
  }
  return kept;
}
