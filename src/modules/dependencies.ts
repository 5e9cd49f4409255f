import type { ModuleCode, RequestKind } from '../compile/module-code.ts';

import { hasFile, type Registry, type Unit } from './state.ts';

export interface Dependencies {
  /** Each file, with the hash of the text that was compiled; empty where no text was. */
  loaded: Map<string, string>;
  unresolved: boolean;
  /** `to` is a path, a `node:` name, or null where nothing was found. */
  resolutions: { from: string; specifier: string; kind: RequestKind; to: string | null }[];
}

const hashes = new WeakMap<ModuleCode, string>();

function hashOf({ code }: Unit): string {
  if (code?.source == null) return '';
  if (!hashes.has(code))
    hashes.set(code, (require('../compile/hash.ts') as typeof import('../compile/hash.ts')).contentHash(code.source));
  return hashes.get(code) as string;
}

export function dependenciesOf({ used, missing, graph }: Registry): Dependencies {
  // Which of the modules that stay loaded this file reached is not tracked, so all of them count.
  const units = [...new Set([...used, ...graph.kept.keys()])].filter(
    (unit) => hasFile(unit) && !unit.id.startsWith('data:'),
  );
  const resolutions: Dependencies['resolutions'] = missing.map((request) => ({ ...request, to: null }));
  for (const { path: from, edges, origin } of units) {
    for (const kind of origin === 'project' ? (['import', 'require'] as const) : []) {
      for (const [specifier, { path: to }] of edges[kind]) resolutions.push({ from, specifier, kind, to });
    }
  }
  return {
    loaded: new Map(units.map((unit) => [unit.path, hashOf(unit)])),
    unresolved: missing.length > 0,
    resolutions,
  };
}
