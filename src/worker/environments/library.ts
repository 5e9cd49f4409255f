import { createRequire } from 'node:module';
import { join } from 'node:path';
import { MisuseError } from '../../protocol/errors.ts';
import type { EnvironmentRequest } from './environment.ts';

const found = new Map<string, string>();

function resolveFrom(path: string | undefined, name: string): string | undefined {
  try {
    return path && createRequire(path).resolve(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

/** The project's own copy of a DOM library. `carrier` is the Jest package that depends on it. */
export function findLibrary(name: string, carrier: string, { root, path, likeJest }: EnvironmentRequest): string {
  const known = found.get(`${name} ${root}`);
  if (known) return known;
  for (const from of [join(root, 'package.json'), path]) {
    const own = (): string | undefined => resolveFrom(from, name);
    const carried = (): string | undefined => resolveFrom(resolveFrom(from, carrier), name);
    // Jest uses the copy that its package brings, which may be another version than the project's.
    const entry = likeJest ? (carried() ?? own()) : (own() ?? carried());
    if (entry === undefined) continue;
    found.set(`${name} ${root}`, entry);
    return entry;
  }
  throw new MisuseError(
    `The ${name} environment needs the package ${name}. Install it: npm install --save-dev ${name}`,
  );
}
