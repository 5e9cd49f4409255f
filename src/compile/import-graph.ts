import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import { isDependency } from '../host/paths.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { createDiskSource } from './disk-source.ts';
import { splitId, type ModuleCode, type ModuleSource, type RequestKind } from './module-code.ts';

export interface GraphNode {
  /** Absolute paths of project files. */
  imports: string[];
  /** The file would not compile, computes a specifier, or asks for something that is not there. */
  doubtful: boolean;
}

const API = /^(?:evergreen-test|vitest|@jest\/globals|mocha)(?:\/|$)/;
const CALL =
  /(?:(?<![\w$.])require|__eg\.import\)|\.(?:(?:require|import)(?:Actual|Mock)|createMockFromModule|doMock|mock))\s*\(\s*(?:(["'`])((?:(?!\1)[^\\$\n])*)\1\s*(?=[,)]))?/g;

function describe(module: ModuleCode, source: ModuleSource): GraphNode {
  const node: GraphNode = { imports: [], doubtful: false };
  const add = (specifier: string, kind: RequestKind): void => {
    if (isBuiltin(specifier)) return;
    const [path] = splitId(source.resolve(specifier, module.path, kind) ?? '');
    if (path === '') node.doubtful ||= !API.test(specifier);
    else if (isAbsolute(path) && !isDependency(path) && !node.imports.includes(path)) node.imports.push(path);
  };
  if (module.format === 'esm') for (const { specifier } of module.links.requests) add(specifier, 'import');
  if (module.format !== 'esm' && module.format !== 'commonjs') return node;
  for (const [call, , specifier] of module.code.matchAll(CALL)) {
    if (specifier === undefined) node.doubtful = true;
    else add(specifier, call.includes('require') ? 'require' : 'import');
  }
  node.doubtful ||= /\bcreateRequire\b|\bmeta\.glob\b/.test(module.code);
  return node;
}

/** What each project file imports or requires, from the entries down, without running any of it. */
export function importGraph(entries: string[], settings: ModuleSettings): Map<string, GraphNode> {
  const source = createDiskSource(settings);
  const graph = new Map<string, GraphNode>();
  const queue = new Set(entries);
  for (const path of queue) {
    let node: GraphNode = { imports: [], doubtful: true };
    try {
      node = describe(source.load(path), source);
    } catch {
      // The run itself will report why.
    }
    graph.set(path, node);
    for (const next of node.imports) queue.add(next);
  }
  return graph;
}
