import type { ModuleSettings } from '../protocol/settings.ts';

export function defaultModuleSettings(root: string, cacheDir: string | null): ModuleSettings {
  return {
    root,
    cacheDir,
    conditions: [],
    alias: [],
    nameMap: [],
    modulePaths: [],
    moduleDirectories: ['node_modules'],
    extensions: null,
    mockRoots: [root],
    define: {},
    keepLoaded: [],
    transforms: [],
    transformIgnore: [],
    jsx: {},
    tsconfig: null,
    defaultImport: 'vitest',
    moduleMocks: 'vitest',
    imports: 'strict',
    cssModules: 'plain',
    automock: false,
    explain: false,
    locals: false,
    record: false,
  };
}
