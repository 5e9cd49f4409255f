// `react-scripts test` (Create React App) runs Jest with a config that is written down nowhere in the project.
import { join } from 'node:path';
import { readText } from '../../host/text.ts';
import { kindOf } from '../project.ts';
import { findUp, firstPresent } from '../root.ts';
import { declaredRange, readManifest } from './detect.ts';
import type { Reading } from './options.ts';
import { loadEnv } from './vite-api.ts';

const SOURCES = 'js,jsx,ts,tsx';

function baseUrlOf(root: string): string[] {
  const path = firstPresent(root, ['tsconfig.json', 'jsconfig.json']);
  const baseUrl = path && /^(?!\s*\/\/).*?"baseUrl"\s*:\s*"([^"]*)"/m.exec(readText(path))?.[1];
  return baseUrl === undefined ? [] : [join(root, baseUrl)];
}

/** The defaults, under the `jest` key of package.json. */
export function reactScriptsConfig(own: Record<string, unknown>, { project }: Reading): Record<string, unknown> {
  const { root } = project;
  const installed = (name: string): string[] => {
    const holder = findUp(root, (dir) => kindOf(join(dir, 'node_modules', name)) !== null);
    return holder ? [join(holder, 'node_modules', name)] : [];
  };
  const major = Number(/\d+/.exec(declaredRange(readManifest(root), 'react-scripts') ?? '')?.[0] ?? Infinity);
  const setup = firstPresent(
    join(root, 'src'),
    SOURCES.split(',').map((ending) => `setupTests.${ending}`),
  );
  // It gives an SVG its `ReactComponent`, and any other asset its base name, which snapshots show.
  const assets = installed('react-scripts/config/jest/fileTransform.js').map((path) => [
    String.raw`\.(?!(js|jsx|mjs|cjs|ts|tsx|css|json)$)\w+$`,
    path,
  ]);
  return {
    roots: ['<rootDir>/src'],
    testMatch: [`<rootDir>/src/**/__tests__/**/*.{${SOURCES}}`, `<rootDir>/src/**/*.{spec,test}.{${SOURCES}}`],
    collectCoverageFrom: [`src/**/*.{${SOURCES}}`, '!src/**/*.d.ts'],
    testEnvironment: 'jsdom',
    setupFiles: installed('react-app-polyfill/jsdom.js'),
    setupFilesAfterEnv: setup ? [setup] : [],
    modulePaths: baseUrlOf(root),
    resetMocks: major >= 4,
    transformIgnorePatterns: [String.raw`[/\\]node_modules[/\\].+\.[cm]?[jt]sx?$`, String.raw`\.module\.s[ac]ss$`],
    ...own,
    transform: { ...Object.fromEntries(assets), ...(own.transform as object) },
    moduleNameMapper: { '^react-native$': 'react-native-web', ...(own.moduleNameMapper as object) },
  };
}

export function reactScriptsVariables({ project }: Reading): Record<string, string> {
  const fromFiles = Object.entries(loadEnv(project, 'test', '.', '', ['.env', '.env.test', '.env.test.local']));
  return { ...Object.fromEntries(fromFiles.filter(([name]) => !(name in process.env))), PUBLIC_URL: '' };
}
