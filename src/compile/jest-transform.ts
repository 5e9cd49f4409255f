import { createRequire } from 'node:module';
import { join } from 'node:path';
import { stringifyJson } from '../host/originals.ts';
import { isDependency } from '../host/paths.ts';
import type { Pattern } from '../protocol/selection.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { Cache } from './cache.ts';
import { readLeniently } from './read-leniently.ts';
import { startTool } from './tools.ts';

interface Transformer {
  createTransformer?(config: unknown): Transformer;
  getCacheKey?(source: string, path: string, options: object): string;
  process?(source: string, path: string, options: object): string | { code?: unknown; map?: unknown } | undefined;
}

export interface Transformed {
  source: string;
  code: string;
  map: unknown;
}

type Rule = ModuleSettings['transforms'][number] & { module: string };

function optionsFor(settings: ModuleSettings, rule: Rule): object {
  const config = {
    rootDir: settings.root,
    cwd: settings.root,
    roots: settings.mockRoots,
    cache: settings.cacheDir !== null,
    cacheDirectory: join(settings.cacheDir ?? settings.root, 'transforms'),
    moduleDirectories: settings.moduleDirectories,
    moduleFileExtensions: (settings.extensions ?? ['.js', '.jsx', '.ts', '.tsx', '.json']).map((dotted) =>
      dotted.slice(1),
    ),
    moduleNameMapper: settings.nameMap.map(({ pattern, targets }) => [pattern.source, targets[0]]),
    transform: [[rule.pattern.source, rule.module, rule.options ?? {}]],
    extensionsToTreatAsEsm: [],
    testMatch: [],
    testRegex: [],
    globals: {},
  };
  return {
    config,
    configString: stringifyJson(config),
    transformerConfig: rule.options ?? {},
    cacheFS: new Map(),
    instrument: false,
    supportsDynamicImport: false,
    supportsExportNamespaceFrom: false,
    supportsStaticESM: false,
    supportsTopLevelAwait: false,
  };
}

/** Gives, for a path that one of Jest's `transform`s claims, the call that runs it. */
export function createTransformers(
  settings: ModuleSettings,
  cache: Cache,
): (path: string, role?: 'module' | 'fallback') => (() => Transformed) | undefined {
  const loaded = new Map<Pattern, Transformer>();

  function transformerOf(rule: Rule): Transformer {
    if (!loaded.has(rule.pattern)) {
      const exports = startTool(() => createRequire(join(settings.root, 'package.json'))(rule.module));
      const made: Transformer = exports.default ?? exports;
      loaded.set(rule.pattern, made.createTransformer?.(rule.options ?? {}) ?? made);
    }
    return loaded.get(rule.pattern) as Transformer;
  }

  function run(rule: Rule, path: string): Transformed {
    const transformer = transformerOf(rule);
    if (!transformer.process)
      throw new TypeError(`The transformer ${rule.module} has no synchronous process() function`);
    const source = readLeniently(path);
    const options = optionsFor(settings, rule);
    const version = transformer.getCacheKey?.(source, path, options);
    const key = version === undefined ? undefined : { path, recipe: rule.module, source: `${version}\0${source}` };
    const entry = key && cache.read(key);
    if (entry) return { source, code: entry.text, map: entry.facts };
    const result = transformer.process(source, path, options);
    const { code, map = null } = typeof result === 'string' ? { code: result } : (result ?? {});
    if (typeof code !== 'string')
      throw new TypeError(`The transformer ${rule.module} returned no { code } for ${path}`);
    if (key) cache.write(key, { facts: map, text: code });
    return { source, code, map };
  }

  return (path, role = 'module') => {
    if (!settings.transforms.some((rule) => rule[role])) return undefined;
    const matches = ({ source, flags }: Pattern): boolean => new RegExp(source, flags).test(path);
    const ignored = settings.transformIgnore.length > 0 ? settings.transformIgnore.some(matches) : isDependency(path);
    const rule = ignored ? undefined : settings.transforms.find(({ pattern }) => matches(pattern));
    const module = rule?.[role];
    return module ? () => run({ ...rule, module }, path) : undefined;
  };
}
