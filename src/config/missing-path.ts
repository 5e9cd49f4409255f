import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { projectPath } from '../host/paths.ts';
import { nearest } from '../host/suggest.ts';
import { namesIn } from './root.ts';

/** The existing path that is spelled most like this one, folder by folder. */
function respell(path: string): string | undefined {
  if (existsSync(path)) return path;
  const parent = dirname(path) === path ? undefined : respell(dirname(path));
  const name = parent && nearest(basename(path), namesIn(parent));
  return name && join(parent, name);
}

/** Says that `name` is not there, and what was likely meant. `known` are files that it may be the last part of. */
export function missingPath(name: string, base: string, known: readonly string[] = []): string {
  const meant = known.find((path) => basename(path) === basename(name)) ?? respell(resolve(base, name));
  const advice = meant && meant !== resolve(base, name) ? ` Did you mean "${projectPath(base, meant)}"?` : '';
  return `"${name}" was not found.${advice}`;
}
