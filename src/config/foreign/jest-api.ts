// What configs import from `jest`, `jest-config` and `ts-jest`, so that none need be installed, or loaded.
import { posix } from 'node:path';
import { escapePattern } from '../patterns.ts';
import { mergeConfig } from './vite-api.ts';

export function jestDefaults(
  major: number,
): { testMatch: string[]; moduleFileExtensions: string[] } & Record<string, unknown> {
  const ending = major >= 30 ? '?([mc])[jt]s?(x)' : '[jt]s?(x)';
  return {
    testMatch: [`**/__tests__/**/*.${ending}`, `**/?(*.)+(spec|test).${ending}`],
    moduleFileExtensions: ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'],
    testPathIgnorePatterns: ['/node_modules/'],
    transformIgnorePatterns: ['/node_modules/'],
    coveragePathIgnorePatterns: ['/node_modules/'],
    coverageReporters: ['json', 'text', 'lcov', 'clover'],
    moduleDirectories: ['node_modules'],
    moduleNameMapper: {},
    modulePathIgnorePatterns: [],
    roots: ['<rootDir>'],
    setupFiles: [],
    setupFilesAfterEnv: [],
    snapshotSerializers: [],
    globals: {},
  };
}

export function jestApi(major: number): object {
  return { defaults: jestDefaults(major), defineConfig: (config: unknown) => config, mergeConfig };
}

export function tsJestPreset(options: object = {}): object {
  return { transform: { '^.+\\.[cm]?tsx?$': ['ts-jest', options] } };
}

function pathsToModuleNameMapper(paths: Record<string, string[]>, { prefix = '', useESM = false } = {}): object {
  const mapped = Object.entries(paths).flatMap(([name, targets]) => {
    const source = `^${name.split('*').map(escapePattern).join('(.*)')}`;
    const found = targets.map((target) => (prefix ? posix.join(prefix, target) : target).replaceAll('*', '$$1'));
    return [...(useESM && name.includes('*') ? [[`${source}\\.js$`, found]] : []), [`${source}$`, found]];
  });
  return Object.fromEntries(mapped);
}

export function tsJestApi(): object {
  const makers = ['Default', 'JsWithTs', 'JsWithBabel'].flatMap((kind) =>
    ['', 'Legacy', 'Esm', 'EsmLegacy'].map((form) => [`create${kind}${form}Preset`, tsJestPreset]),
  );
  const presets = ['defaults', 'jsWithTs', 'jsWithBabel'].flatMap((kind) =>
    ['', 'Legacy', 'ESM', 'ESMLegacy'].map((form) => [kind + form, tsJestPreset()]),
  );
  return {
    ...Object.fromEntries([...makers, ...presets]),
    ...tsJestPreset(),
    pathsToModuleNameMapper,
    TS_EXT_TO_TREAT_AS_ESM: ['.ts', '.tsx', '.mts'],
    TS_TRANSFORM_PATTERN: '^.+\\.tsx?$',
    ESM_TS_TRANSFORM_PATTERN: '^.+\\.m?tsx?$',
  };
}
