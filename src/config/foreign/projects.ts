import { resolve } from 'node:path';
import { UsageError } from '../../protocol/errors.ts';
import type { SuiteLayer } from '../layer.ts';
import { missingPath } from '../missing-path.ts';
import { kindOf } from '../project.ts';

/** The folders and config files that one entry of `projects` stands for. `siblings` may negate some. */
export async function projectPaths(
  entry: string,
  siblings: unknown[],
  base: string,
  place: () => string,
): Promise<string[]> {
  if (entry.startsWith('!')) return [];
  if (kindOf(resolve(base, entry))) return [resolve(base, entry)];
  const { default: glob } = await import('fast-glob');
  if (!glob.isDynamicPattern(entry)) throw new UsageError(`${place()}: ${missingPath(entry, base)}`);
  const negated = siblings.flatMap((other) =>
    typeof other === 'string' && other.startsWith('!') ? other.slice(1) : [],
  );
  const options = {
    cwd: base,
    onlyFiles: false,
    followSymbolicLinks: false,
    ignore: ['**/node_modules/**', ...negated],
  };
  const paths = glob.sync(entry.replace(/\/$/, ''), options).map((path) => resolve(base, path));
  return paths
    .filter((path) => kindOf(path) === 'folder' || /(vite|jest)[^\\/]*\.([cm]?[jt]s|json)$/.test(path))
    .toSorted();
}

/** Projects become suites that take nothing from the top of the config, and no two of which have the same name. */
export function asSuites(projects: SuiteLayer[]): SuiteLayer[] {
  return projects.map((project, index) => {
    const repeats = projects.slice(0, index).filter(({ name }) => name === project.name).length;
    return { ...project, standalone: true, name: repeats === 0 ? project.name : `${project.name} ${repeats + 1}` };
  });
}
