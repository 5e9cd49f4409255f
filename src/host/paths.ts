import { relative, sep } from 'node:path';

/** The form of a path in ids and reports: relative to the root, with `/` on every platform. */
export function projectPath(root: string, path: string): string {
  const fromRoot = relative(root, path);
  return sep === '/' ? fromRoot : fromRoot.replaceAll(sep, '/');
}

export function isDependency(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}
