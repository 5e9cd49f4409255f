import { dirname, sep } from 'node:path';
import type { Aspect, Observation } from '../protocol/recording.ts';
import type { Access } from './fs-observer.ts';
import { fs } from './originals.ts';
import { MISSING, pathState } from './path-state.ts';

/** Packages are covered by the lockfile, and the system's own files change all the time. */
const UNTRACKED = /[\\/]node_modules(?:[\\/]|$)|^\/(?:proc|sys|dev)(?:\/|$)/;

export interface FileLog {
  note(path: string, access: Access): void;
  /** Whether the code wrote this path, or made or removed a folder above it. */
  isOwn(path: string): boolean;
  observations(): Observation[];
}

/** Whether `path` is in a folder that `mkdtemp` made from `prefix`. */
export function isTemporary(path: string, prefix: string): boolean {
  const end = path.indexOf(sep, prefix.length);
  return path.startsWith(prefix) && (end === -1 ? path.length : end) === prefix.length + 6;
}

/** Keeps what each path was like when it was first looked at. `onWrite` hears of each written path once. */
export function createFileLog(onWrite?: (path: string, access: 'write' | 'prefix') => void): FileLog {
  const seen = new Map<string, Observation>();
  const written = new Set<string>();
  const prefixes: string[] = [];

  function observe(path: string, aspect: Aspect): void {
    const key = `${aspect} ${path}`;
    if (seen.has(key)) return;
    const state = pathState(path, aspect);
    seen.set(key, { path, aspect, state });
    // An edit to a link's target is reported under the target's name.
    const target = state === MISSING ? path : fs.realpathSync(path);
    if (target !== path) note(target, aspect);
  }

  function note(path: string, access: Access): void {
    if (UNTRACKED.test(path) || prefixes.some((prefix) => isTemporary(path, prefix))) return;
    if (access !== 'write' && access !== 'prefix') return observe(path, access);
    if (access === 'prefix' ? prefixes.includes(path) : written.has(path)) return;
    if (access === 'prefix') prefixes.push(path);
    else written.add(path);
    onWrite?.(path, access);
  }

  function isWritten(path: string): boolean {
    return written.has(path) || (dirname(path) !== path && isWritten(dirname(path)));
  }

  /** What the code itself changed counts as it was left, or it would look changed ever after. */
  function observations(): Observation[] {
    const filled = new Set([...written, ...prefixes].map((path) => dirname(path)));
    return [...seen.values()].map((observation) => {
      const { path, aspect } = observation;
      return filled.has(path) || isWritten(path) ? { path, aspect, state: pathState(path, aspect) } : observation;
    });
  }

  const isOwn = (path: string): boolean => isWritten(path) || prefixes.some((prefix) => isTemporary(path, prefix));
  return { note, isOwn, observations };
}
