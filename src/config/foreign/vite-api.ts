// What configs import from `vite` and `vitest/config`, so that neither need be installed, or loaded.
import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { readText } from '../../host/text.ts';
import { isRecord, listOf } from '../entries.ts';
import type { Project } from '../project.ts';

export const VITEST_INCLUDE = ['**/*.{test,spec}.?(c|m)[jt]s?(x)'];

export function vitestExclude(major: number): string[] {
  if (major >= 4) return ['**/node_modules/**', '**/.git/**'];
  const tools = 'karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build,eslint,prettier';
  return [
    '**/node_modules/**',
    '**/dist/**',
    '**/cypress/**',
    '**/.{idea,git,cache,output,temp}/**',
    `**/{${tools}}.config.*`,
  ];
}

export function aliasEntries(alias: unknown): unknown[] {
  return isRecord(alias) ? Object.entries(alias).map(([find, replacement]) => ({ find, replacement })) : listOf(alias);
}

/** Objects are merged and lists joined; the later aliases are tried first. */
export function mergeConfig(base: unknown, over: unknown): unknown {
  if (over === undefined || over === null) return base;
  if (base !== undefined && (Array.isArray(base) || Array.isArray(over))) return [...listOf(base), ...listOf(over)];
  if (!isRecord(base) || !isRecord(over) || over instanceof RegExp) return over;
  const merged = Object.keys(over).map((key) => [
    key,
    key === 'alias' ? [...aliasEntries(over[key]), ...aliasEntries(base[key])] : mergeConfig(base[key], over[key]),
  ]);
  return { ...base, ...Object.fromEntries(merged) };
}

/** The variables of a folder's `.env` files that have one of the prefixes. The real environment comes first. */
export function loadEnv(
  project: Project,
  mode: string,
  dir: string,
  prefixes: string | string[] = 'VITE_',
  files: string[] = ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`],
): Record<string, string> {
  const all: Record<string, string> = {};
  for (const name of files) {
    const path = resolve(project.root, dir, name);
    if (!existsSync(path)) continue;
    project.sources.add(path);
    for (const [key, value] of Object.entries(parseEnv(readText(path)) as Record<string, string>)) all[key] = value;
  }
  const expand = (text: string, seen: string[]): string =>
    text.replace(
      /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$([a-z_]\w*)/gi,
      (_, braced?: string, fallback?: string, bare?: string) => {
        const key = braced ?? bare;
        if (key === undefined) return '$';
        return process.env[key] ?? (seen.includes(key) ? '' : expand(all[key] ?? fallback ?? '', [...seen, key]));
      },
    );
  const expanded = Object.entries(all).map(([key, value]) => [key, expand(value, [key])]);
  const entries = [...expanded, ...Object.entries(process.env)] as [string, string][];
  return Object.fromEntries(entries.filter(([key]) => listOf(prefixes).some((prefix) => key.startsWith(prefix))));
}

export function viteApi(project: Project, major: number): object {
  const same = (config: unknown): unknown => config;
  const coverageConfigDefaults = { exclude: [], reporter: ['text', 'html', 'clover', 'json'] };
  const [defaultInclude, defaultExclude] = [VITEST_INCLUDE, vitestExclude(major)];
  const fakeTimers = {
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate', 'Date'],
  };
  return {
    defineConfig: same,
    defineProject: same,
    defineWorkspace: same,
    mergeConfig: (base: unknown, over: unknown) => mergeConfig(base, over),
    loadEnv: (mode: string, dir: string, prefixes?: string | string[]) => loadEnv(project, mode, dir, prefixes),
    normalizePath: (path: string) => posix.normalize(path.replaceAll('\\', '/')),
    searchForWorkspaceRoot: () => project.root,
    defaultServerConditions: ['module', 'node', 'development|production'],
    defaultClientConditions: ['module', 'browser', 'development|production'],
    defaultInclude,
    defaultExclude,
    coverageConfigDefaults,
    configDefaults: {
      include: defaultInclude,
      exclude: defaultExclude,
      coverage: coverageConfigDefaults,
      fakeTimers,
      forceRerunTriggers: [],
      reporters: [],
    },
  };
}
