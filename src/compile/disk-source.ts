import { pathToFileURL } from 'node:url';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { BUNDLE_DIR } from '../host/installation.ts';
import { fs, parseJson, RealDate, stringifyJson } from '../host/originals.ts';
import { isDependency } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { SourceError } from '../protocol/errors.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { loadAsset } from './assets.ts';
import { createCache, type CacheKey } from './cache.ts';
import { createTransformers, type Transformed } from './jest-transform.ts';
import { functionOf, splitId, type ModuleCode, type ModuleSource, type Output } from './module-code.ts';
import { readLeniently } from './read-leniently.ts';
import { withRealHost } from './real-host.ts';
import { describeRecipe, recipeFor, type Recipe } from './recipe.ts';
import { createResolver } from './resolve/resolver.ts';
import { setLasting, startTool } from './tools.ts';

export interface CompileHost {
  /** Wraps the start of things that outlast a test file: a compiler's process, a module that stays loaded. */
  lasting?<T>(evaluate: () => T): T;
  /** Called after each real compile. */
  onProgress?(): void;
}

/** Large tools that own processes or threads. Node loads them, once. */
const TOOLS =
  /[\\/]node_modules[\\/](?:typescript|esbuild|playwright|playwright-core|jsdom|happy-dom)[\\/](?!.*node_modules).*\.[cm]?js$/;
const DEBUGGING =
  /--inspect/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`) || 'VSCODE_INSPECTOR_OPTIONS' in process.env;
const STARTED = RealDate.now() - process.uptime() * 1000;

type Compiler = typeof import('./compile.ts');

let compiler: Compiler | undefined;

function inlineMap(map: EncodedSourceMap, { path, source }: ModuleCode): string {
  const whole = stringifyJson({ ...map, sources: [pathToFileURL(path).href], sourcesContent: [source] });
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(whole).toString('base64')}`;
}

function dataUrlText(url: string): string {
  const comma = url.indexOf(',');
  const body = decodeURIComponent(url.slice(comma + 1));
  return url.slice(0, comma).endsWith(';base64') ? Buffer.from(body, 'base64').toString() : body;
}

/** Whether `import(` appears anywhere but in a comment or a string on its own short line. */
function mayImport(source: string): boolean {
  for (const { index } of source.matchAll(/\bimport\s*\(/g)) {
    const before = source.slice(source.lastIndexOf('\n', index) + 1, index);
    if (before.length > 300 || !/^\s*(?:\*|\/\/|"(?:[^"\\]|\\.)*$|'(?:[^'\\]|\\.)*$)/.test(before)) return true;
  }
  return false;
}

/** Most of `node_modules` is CommonJS that runs as it is. V8 has to read it anyway, and is the quickest judge. */
function asPlainScript(path: string, source: string): ModuleCode | undefined {
  if (!/\.c?js$/.test(path) || mayImport(source)) return undefined;
  const module: ModuleCode = { path, source, format: 'commonjs', code: source };
  try {
    functionOf(module);
    return module;
  } catch {
    return undefined;
  }
}

/** Modules from the files of a project, through the cache. The compilers are loaded at the first miss. */
export function createDiskSource(settings: ModuleSettings, host: CompileHost = {}): ModuleSource {
  if (host.lasting) setLasting(host.lasting);
  const cache = createCache(settings.cacheDir);
  const transformerFor = createTransformers(settings, cache);
  const recipes = new WeakMap<ModuleCode, Recipe>();
  let resolver = createResolver(settings);

  function withCompiler<T>(work: (compiler: Compiler) => T): T {
    try {
      return withRealHost(() => work((compiler ??= startTool(() => require('./compile.ts') as Compiler))));
    } finally {
      host.onProgress?.();
    }
  }

  const keyOf = (recipe: Recipe, part: string): CacheKey => ({
    path: recipe.path,
    source: recipe.source,
    recipe: part + describeRecipe(recipe),
  });

  function mapOf(module: ModuleCode): EncodedSourceMap | undefined {
    const recipe = recipes.get(module);
    // A dependency's JavaScript keeps its lines, and its columns are not worth a compile.
    if (!recipe || module.code === module.source || (isDependency(module.path) && module.path.endsWith('js')))
      return undefined;
    const key = keyOf(recipe, 'map');
    const entry = cache.read(key);
    if (entry) return parseJson(entry.text);
    const map = withCompiler(({ compileMap }) => compileMap(recipe));
    cache.write(key, { facts: null, text: stringifyJson(map) });
    return map;
  }

  function build(recipe: Recipe, source: string): ModuleCode {
    const key = keyOf(recipe, 'code');
    let entry = cache.read<Omit<Output, 'code'>>(key);
    if (!entry) {
      const { code, ...facts } = withCompiler(({ compile }) => compile(recipe));
      cache.write(key, (entry = { facts, text: code }));
    }
    const module = { ...entry.facts, code: entry.text, path: recipe.path, source } as ModuleCode;
    recipes.set(module, recipe);
    const map = DEBUGGING && mapOf(module);
    if (map) module.code += inlineMap(map, module);
    return module;
  }

  function buildTransformed(path: string, transformer: () => Transformed): ModuleCode {
    const { source, code, map } = withRealHost(transformer);
    host.onProgress?.();
    return build({ ...recipeFor(path, code, settings, resolver), rewrites: [], transformed: { map } }, source);
  }

  function buildSource(path: string, source: string): ModuleCode {
    try {
      return build(recipeFor(path, source, settings, resolver), source);
    } catch (error) {
      const fallback = error instanceof SourceError && transformerFor(path, 'fallback');
      if (!fallback) throw error;
      return buildTransformed(path, fallback);
    }
  }

  function load(id: string): ModuleCode {
    if (id.startsWith('data:')) {
      const source = dataUrlText(id);
      if (id.startsWith('data:application/json')) return { path: id, source: null, format: 'json', code: source };
      return { ...build({ path: id, source, style: 'native', rewrites: [], sorted: true }, source), source: null };
    }
    const [path, query] = splitId(id);
    if (path.endsWith('.node') || (!query && TOOLS.test(path)))
      return { path, source: null, format: 'external', code: '' };
    const transformer = query ? undefined : transformerFor(path);
    if (transformer) return buildTransformed(path, transformer);
    const asset = loadAsset(path, query, settings);
    if (asset) return asset;
    const source = isDependency(path) ? readLeniently(path) : readText(path);
    const plain = isDependency(path) && resolver.styleOf(path) !== 'native' ? asPlainScript(path, source) : undefined;
    return plain ?? buildSource(path, source);
  }

  const disk: ModuleSource = {
    load,
    whyMissing: (specifier, from) => resolver.whyMissing(specifier, from),
    identify: (path) => fs.realpathSync(path),
    resolve: (specifier, from, kind) => resolver.resolve(specifier, from, kind),
    isVolatile: (id) => !id.startsWith('data:') && fs.statSync(splitId(id)[0]).ctimeMs > STARTED,
    isCurrent({ path, source }) {
      try {
        return source === null || readLeniently(path) === source;
      } catch {
        return false;
      }
    },
    mapOf,
    forgetResolutions() {
      resolver = createResolver(settings);
    },
  };
  if (BUNDLE_DIR === null) return disk;
  const { packedSource } = require('./packed/packed-source.ts') as typeof import('./packed/packed-source.ts');
  return packedSource(disk, settings, BUNDLE_DIR);
}
