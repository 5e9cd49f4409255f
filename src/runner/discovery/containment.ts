import { sep } from 'node:path';

/** Whether `path` is `dir` or lies in it. Both are absolute. */
export function isInside(path: string, dir: string): boolean {
  return path === dir || path.startsWith(dir.endsWith(sep) ? dir : dir + sep);
}
