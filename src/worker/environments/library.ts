import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fs, parseJson } from '../../host/originals.ts';
import { readText } from '../../host/text.ts';
import { MisuseError } from '../../protocol/errors.ts';
import { keepChanges } from '../isolation/lasting.ts';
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

function requirementOf(entry: string): string {
  const path = join(dirname(entry), '..', 'package.json');
  if (!fs.existsSync(path)) return '';
  const { version, engines } = parseJson(readText(path)) as { version?: string; engines?: { node?: string } };
  return engines?.node ? ` Its version ${version} needs Node ${engines.node}, and this is ${process.version}.` : '';
}

/** A library too new for this Node fails with an error that gives no hint of that. */
export function loadLibrary<T>(name: string, entry: string, load: () => T): T {
  try {
    return keepChanges(load);
  } catch (cause) {
    throw new Error(`${name} could not be loaded.${requirementOf(entry)}`, { cause });
  }
}
