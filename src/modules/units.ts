// Finding and compiling, each done once for a worker.
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { functionOf, splitId, type ModuleCode, type RequestKind } from '../compile/module-code.ts';
import { placeOfSpecifier } from '../compile/place.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import { originalPosition, registerCode } from '../compile/source-maps.ts';
import { now } from '../host/originals.ts';
import { isDependency, projectPath } from '../host/paths.ts';
import { SourceError } from '../protocol/errors.ts';
import type { Graph, Registry, Unit } from './state.ts';

export function unitOf(graph: Graph, id: string, origin?: Unit['origin']): Unit {
  const key = origin ? `${origin}:${id}` : id;
  let unit = graph.units.get(key);
  if (!unit) {
    const [path] = splitId(id);
    unit = {
      id,
      path,
      folder: dirname(path),
      foreignExtension: /\.(?:[cm]?[jt]sx?|json|node)$/.test(path) ? undefined : extname(path),
      origin: origin ?? (id.startsWith('node:') ? 'builtin' : isDependency(path) ? 'dependency' : 'project'),
      code: undefined,
      run: undefined,
      volatile: false,
      keep: !origin && graph.isKept(path),
      edges: { import: new Map(), require: new Map() },
    };
    graph.units.set(key, unit);
  }
  return unit;
}

/** The unit that stands for a specifier with no file behind it. */
export function virtualUnit(graph: Graph, from: Unit, specifier: string): Unit {
  return unitOf(graph, isRelative(specifier) ? resolve(from.folder, specifier) : specifier, 'virtual');
}

export function tryLocate(graph: Graph, from: Unit, specifier: string, kind: RequestKind): Unit | undefined {
  let unit = from.edges[kind].get(specifier);
  if (unit) return unit;
  if (graph.host.provide?.(specifier)) return unitOf(graph, specifier, 'provided');
  const started = now();
  const base = isAbsolute(from.path) ? from.path : join(graph.settings.root, 'module');
  const id = graph.source.resolve(specifier, base, kind);
  graph.timings.resolveMs += now() - started;
  if (id !== undefined) from.edges[kind].set(specifier, (unit = unitOf(graph, id)));
  return unit;
}

/** An error at the place where a module names a specifier, where that can be found. */
export function errorAt(from: Unit, specifier: string, name: string, message: string): Error {
  const place = placeOfSpecifier(from.path, from.code?.source ?? '', specifier);
  return place ? new SourceError(name, message, place) : Object.assign(new Error(message), { name });
}

export function locate(registry: Registry, from: Unit, specifier: string, kind: RequestKind): Unit {
  const { graph } = registry;
  const unit = tryLocate(graph, from, specifier, kind);
  if (unit) return unit;
  registry.missing.push({ from: from.path, specifier, kind });
  const virtual = virtualUnit(graph, from, specifier);
  if (registry.mocks.get(virtual)) return virtual;
  const why = isAbsolute(from.path) ? graph.source.whyMissing?.(specifier, from.path) : undefined;
  const message = `Cannot find module '${specifier}' from '${projectPath(graph.settings.root, from.path)}'${why ? `: ${why}` : ''}`;
  const code = kind === 'import' && graph.settings.moduleMocks !== 'jest' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND';
  throw Object.assign(errorAt(from, specifier, 'Error', message), { code });
}

/** V8 finds a few faults that the parser lets through, and gives their line at the head of the stack. */
function placed(error: unknown, { path }: ModuleCode): unknown {
  if (!(error instanceof SyntaxError)) return error;
  const [head = '', , marker = ''] = String(error.stack).split('\n');
  const line = Number(/:(\d+)$/.exec(head)?.[1] ?? 1);
  const place = originalPosition(path, line, Math.max(0, marker.indexOf('^')) + 1) ?? { line, column: 1 };
  return new SourceError('SyntaxError', error.message, { path, ...place });
}

/** `check` reads the file again, in case a test has written it since. */
export function codeOf(graph: Graph, unit: Unit, check: boolean): ModuleCode {
  if (unit.code && (!(check || unit.volatile) || graph.source.isCurrent(unit.code))) return unit.code;
  const started = now();
  unit.code = unit.run = undefined;
  try {
    const code = graph.source.load(unit.id);
    registerCode(code, graph.source);
    try {
      if (code.format === 'esm' || code.format === 'commonjs') unit.run = functionOf(code);
    } catch (error) {
      throw placed(error, code);
    }
    unit.volatile = graph.source.isVolatile(unit.id);
    return (unit.code = code);
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') forgetResolutions(graph);
    throw error;
  } finally {
    graph.timings.compileMs += now() - started;
  }
}

export function forgetResolutions(graph: Graph): void {
  graph.source.forgetResolutions();
  graph.manualMocks.clear();
  for (const { edges } of graph.units.values()) {
    edges.import.clear();
    edges.require.clear();
  }
}
