import { resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { createDiskSource } from '../compile/disk-source.ts';
import { releaseFunction, type ModuleSource, type RequestKind } from '../compile/module-code.ts';
import { installStackMapping, reclaimStackMapping } from '../compile/source-maps.ts';
import { fs } from '../host/originals.ts';
import { projectPath } from '../host/paths.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { dependenciesOf, type Dependencies } from './dependencies.ts';
import { forgetFollowers } from './namespace.ts';
import { actualInstance, importInstance } from './registry.ts';
import { createRegistry, hasFile, type Graph, type LoaderHost, type Registry } from './state.ts';
import { forgetResolutions, locate, unitOf } from './units.ts';

export interface Loader {
  importFile(path: string): Promise<Record<string, unknown>>;
  /** Throws when nothing is found. */
  resolve(specifier: string, fromPath: string, kind?: RequestKind): string;
  /** Between test files: a new registry, with no mocks. Compiled functions stay. */
  reset(): void;
  /** These files were changed, made or deleted. */
  invalidate(paths: string[] | 'all'): void;
  /** What was loaded since `reset`, failed loads included. */
  dependencies(): Dependencies;
  /** The text exactly as V8 sees it, and its map to the original. */
  compiled(path: string): { code: string; map: object } | undefined;
  /** `imports` has each module's own evaluation time. All are totals since the loader was made. */
  timings(): { resolveMs: number; compileMs: number; imports: Map<string, number> };
  /** The modules of the file that is running. */
  registry(): Registry;
}

function keptBy({ keepLoaded, root }: ModuleSettings): (path: string) => boolean {
  if (keepLoaded.length === 0) return () => false;
  const matches = (require('picomatch') as typeof import('picomatch'))(
    keepLoaded.map((pattern) => pattern.replace(/^\.\//, '')).flatMap((pattern) => [pattern, `${pattern}/**`]),
    { dot: true },
  );
  return (path) => matches(projectPath(root, path).replace(/^(?:.*\/)?node_modules\//, ''));
}

/** A defined name with no dot is a global, so that dependencies see it and a test can stub it. */
function defineGlobals({ define }: ModuleSettings): void {
  for (const [name, text] of Object.entries(define)) {
    if (name.includes('.')) continue;
    try {
      Reflect.set(globalThis, name, runInThisContext(`(${text}\n)`));
    } catch (error) {
      throw new Error(`define: the value of ${name} must be an expression, so a string needs its own quotes: ${text}`, {
        cause: error,
      });
    }
  }
}

function identityMap(path: string, code: string): object {
  const { default: MagicString } = require('magic-string') as typeof import('magic-string');
  return { ...new MagicString(code).generateMap({ hires: 'boundary' }), sources: [path] };
}

export function createLoader(
  settings: ModuleSettings,
  host: LoaderHost = {},
  source: ModuleSource = createDiskSource(settings, host),
): Loader {
  installStackMapping();
  const graph = {
    settings,
    source,
    host,
    units: new Map(),
    kept: new Map(),
    isKept: keptBy(settings),
    manualMocks: new Map(),
    timings: { resolveMs: 0, compileMs: 0, imports: new Map() },
  } as Graph;
  graph.current = createRegistry(graph);

  return {
    async importFile(path) {
      const registry = graph.current;
      if (!registry.entry) defineGlobals(settings);
      const absolute = resolve(settings.root, path);
      const unit = unitOf(graph, source.identify(absolute));
      registry.entry = unit;
      registry.packageMocks.clear();
      return importInstance(registry, () => actualInstance(registry, unit, undefined, true), 'vitest').finally(
        reclaimStackMapping,
      );
    },
    resolve: (specifier, fromPath, kind = 'import') =>
      locate(graph.current, unitOf(graph, fromPath), specifier, kind).path,
    reset() {
      forgetFollowers();
      // A test file is seldom loaded twice, and thousands of them would fill the heap.
      const { entry } = graph.current;
      if (entry?.code && !graph.kept.has(entry)) {
        releaseFunction(entry.code);
        entry.code = entry.run = undefined;
      }
      graph.current = createRegistry(graph);
    },
    invalidate(paths) {
      const changed = new Set(paths === 'all' ? [] : paths);
      // A tsconfig may extend a file of any name.
      const isConfig = (path: string): boolean =>
        path.endsWith('.json') && (/[\\/](?:package|[jt]sconfig)[^\\/]*$/.test(path) || !graph.units.has(path));
      const everything = paths === 'all' || paths.some(isConfig);
      const known = new Set<string>();
      for (const unit of graph.units.values()) {
        if (!hasFile(unit) || !(everything || changed.has(unit.path))) continue;
        if (unit.code) known.add(unit.path);
        if (graph.kept.has(unit)) graph.kept.clear();
        unit.code = unit.run = undefined;
      }
      // An edit moves nothing. A file that came or went may.
      if (everything || [...changed].some((path) => !known.has(path) || !fs.existsSync(path))) forgetResolutions(graph);
    },
    dependencies: () => dependenciesOf(graph.current),
    compiled(path) {
      const module = graph.units.get(path)?.code;
      if (module?.format !== 'esm' && module?.format !== 'commonjs') return undefined;
      const map = source.mapOf(module) ?? identityMap(path, module.code);
      return { code: module.code, map: { ...map, sourcesContent: [module.source] } };
    },
    timings: () => graph.timings,
    registry: () => graph.current,
  };
}
