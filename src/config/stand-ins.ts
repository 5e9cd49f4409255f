import type { Project } from './project.ts';

/** What a config gets for packages that need not be installed. */
export function standIn(specifier: string, _project: Project): object | undefined {
  if (specifier !== 'evergreen-test') return undefined;
  const { screenshots } =
    require('../plugins/screenshots/plugin.ts') as typeof import('../plugins/screenshots/plugin.ts');
  return { defineConfig: (config: unknown) => config, screenshots };
}
