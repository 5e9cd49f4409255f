// The part of a Vitest config that is Vite's: how modules are found and compiled.
import { join, resolve } from 'node:path';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { defineTable, isRecord } from '../entries.ts';
import type { SuiteLayer } from '../layer.ts';
import { toPattern } from '../patterns.ts';
import { kindOf } from '../project.ts';
import { REPLACED_PLUGINS } from '../stand-ins.ts';
import type { Options, Reading } from './options.ts';
import { aliasEntries, loadEnv } from './vite-api.ts';

const NOT_ABOUT_TESTS = `build server preview optimizeDeps publicDir cacheDir logLevel clearScreen customLogger appType
  worker css html`;

async function pluginNames(plugins: unknown): Promise<string[]> {
  const value = await plugins;
  if (Array.isArray(value)) return (await Promise.all(value.map(pluginNames))).flat();
  if (!isRecord(value) || value.apply === 'build') return [];
  return [typeof value.name === 'string' ? value.name : 'one without a name'];
}

function aliasesOf(options: Options, root: string): ModuleSettings['alias'] {
  return aliasEntries(options.any('alias')).flatMap((entry) => {
    const { find, replacement, customResolver } = isRecord(entry) ? entry : ({} as Record<string, unknown>);
    if (customResolver) options.refuse('alias', 'customResolver');
    if (typeof replacement !== 'string' || !(typeof find === 'string' || find instanceof RegExp)) {
      options.refuse('alias', String(find));
      return [];
    }
    // Vite reads `/src` as a folder of the project.
    const top = /^\/[^/]+/.exec(replacement)?.[0];
    const inRoot =
      /^\.\.?\//.test(replacement) ||
      (top && !kindOf(replacement) && !replacement.startsWith(root) && kindOf(join(root, top)));
    return {
      find: typeof find === 'string' ? find : toPattern(find),
      replacement: inRoot ? join(root, replacement) : replacement,
    };
  });
}

function jsxOf(vite: Options, plugins: string[]): ModuleSettings['jsx'] {
  const esbuild = vite.under('esbuild');
  const oxc = isRecord(vite.under('oxc').any('jsx')) ? vite.under('oxc').under('jsx') : undefined;
  esbuild.accept('target jsxDev keepNames sourcemap');
  const mode =
    esbuild.text('jsx') ??
    oxc?.text('runtime') ??
    (plugins.some((name) => name.includes('react')) ? 'automatic' : undefined);
  const jsx = {
    runtime: mode && (mode === 'automatic' ? 'automatic' : 'classic'),
    importSource: esbuild.text('jsxImportSource') ?? oxc?.text('importSource'),
    factory: esbuild.text('jsxFactory') ?? oxc?.text('pragma'),
    fragment: esbuild.text('jsxFragment') ?? oxc?.text('pragmaFrag'),
  };
  return Object.fromEntries(Object.entries(jsx).filter(([, value]) => value));
}

function parsed(code: string): { value: unknown } | undefined {
  try {
    return { value: JSON.parse(code) };
  } catch {
    return undefined;
  }
}

/** Vitest makes a constant under `process.env` or `import.meta.env` a real variable, which a test can then change. */
function splitDefines(table: Record<string, unknown>): Record<'define' | 'env', Record<string, string>> {
  const split: ReturnType<typeof splitDefines> = { define: {}, env: {} };
  for (const [key, code] of Object.entries(defineTable(table))) {
    if (/^(import\.meta\.vitest|process\.env|process|global)$/.test(key)) continue;
    const constant = parsed(code);
    const variable = /^(?:import\.meta|process)\.env\.(.+)/.exec(key)?.[1];
    if (constant && variable) split.env[variable] = String(constant.value);
    else split.define[key] = code;
  }
  return split;
}

export async function readVite(
  vite: Options,
  root: string,
  reading: Reading,
): Promise<Pick<SuiteLayer, 'modules' | 'settings'>> {
  const plugins = await pluginNames(vite.any('plugins'));
  for (const name of plugins) {
    if (REPLACED_PLUGINS.includes(name)) reading.replaced.add(name);
    else reading.project.warnings.add(`the Vite plugin ${name} is not run`);
  }
  const resolving = vite.under('resolve');
  const conditions = [resolving, vite.under('ssr').under('resolve')].flatMap(
    (options) => options.texts('conditions') ?? [],
  );
  vite.accept(NOT_ABOUT_TESTS);
  vite.under('ssr').accept('noExternal external');
  resolving.accept('tsconfigPaths');

  const mode = vite.text('mode') ?? 'test';
  const envDir = vite.any('envDir');
  const files =
    envDir === false
      ? {}
      : loadEnv(reading.project, mode, resolve(root, String(envDir ?? '.')), vite.texts('envPrefix'));
  const production = process.env.NODE_ENV === 'production';
  const given = {
    MODE: mode,
    BASE_URL: vite.text('base') ?? '/',
    DEV: production ? '' : '1',
    PROD: production ? '1' : '',
  };
  const unset = Object.entries(given).filter(([name]) => process.env[name] === undefined);
  const { define, env } = splitDefines(vite.table('define') ?? {});
  return {
    settings: { env: { ...Object.fromEntries(unset), ...files, ...env } },
    modules: {
      alias: [...aliasesOf(vite.under('test'), root), ...aliasesOf(resolving, root)],
      // Dependencies are Node's to load under Vitest, and Node knows no `module` condition.
      conditions: [...new Set(conditions)]
        .filter((name) => name !== 'module')
        .map((name) => name.replace('development|production', production ? 'production' : 'development')),
      extensions: resolving.texts('extensions'),
      jsx: jsxOf(vite, plugins),
      define,
      mockRoots: [root],
    },
  };
}
