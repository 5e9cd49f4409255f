import type { Plugin } from '../protocol/plugins.ts';
import { defineConfig } from './define-config.ts';
import { majorOf } from './foreign/version.ts';
import type { Project } from './project.ts';

/** Vite plugins whose work Evergreen's compiler does itself. */
export const REPLACED_PLUGINS = ['@vitejs/plugin-react', '@vitejs/plugin-react-swc', 'vite-tsconfig-paths'];

function screenshots(options?: Record<string, unknown>): Plugin {
  return (require('../plugins/screenshots/plugin.ts') as typeof import('../plugins/screenshots/plugin.ts')).screenshots(
    options,
  );
}

/** What a config gets for the packages that need not be installed. */
export function standIn(specifier: string, project: Project): object | undefined {
  if (specifier === 'evergreen-test') return { defineConfig, screenshots };
  if (REPLACED_PLUGINS.includes(specifier)) return { __esModule: true, default: () => ({ name: specifier }) };
  if (specifier === 'vite' || specifier === 'vitest/config') {
    return (require('./foreign/vite-api.ts') as typeof import('./foreign/vite-api.ts')).viteApi(
      project,
      majorOf('vitest', project.root).assumed,
    );
  }
  if (specifier === 'vitest') return {};
  if (!/^(jest|jest-config|ts-jest(\/.*)?)$/.test(specifier)) return undefined;
  const { jestApi, tsJestApi } = require('./foreign/jest-api.ts') as typeof import('./foreign/jest-api.ts');
  return specifier.startsWith('ts-jest') ? tsJestApi() : jestApi(majorOf('jest', project.root).assumed);
}
