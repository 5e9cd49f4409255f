// Gathers what the compilers make, for src/compile/packed to read on the target.
import { deflateSync } from 'node:zlib';
import type { Program } from 'oxc-parser';
import { createDiskSource } from '../compile/disk-source.ts';
import { contentHash } from '../compile/hash.ts';
import { splitId, type ModuleCode, type ModuleSource } from '../compile/module-code.ts';
import { fileKey, LAYOUT, variantKey, type Stored, type StoreIndex } from '../compile/packed/store.ts';
import { rewritesFor } from '../compile/rewrites/select.ts';
import { isDependency } from '../host/paths.ts';
import { SourceError } from '../protocol/errors.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { Entry } from './archive.ts';

export interface Compiler {
  settings: ModuleSettings;
  source: ModuleSource;
  /** Throws as loading the module in a run would, and keeps a fault in its text for the run on the target. */
  compile(id: string): ModuleCode;
}

export interface Precompiled {
  compilerFor(settings: ModuleSettings): Compiler;
  keepTree(path: string, program: Program): void;
  entries(base: string): Entry[];
}

/** Those who read a tree on the target look at its shape and its names. */
function slim(key: string, value: unknown): unknown {
  return value === null || value === false || typeof value === 'bigint' || key === 'raw' ? undefined : value;
}

export function createPrecompiled(): Precompiled {
  const kept: { part: string; id: string; value: unknown }[] = [];

  function keep(id: string, module: ModuleCode, from: ModuleSource, variants: number[]): void {
    const { path, source, ...output } = module;
    const isAsWritten = output.code === source && (isDependency(path) || output.format === 'json');
    if (isAsWritten || (output.format !== 'esm' && output.format !== 'commonjs')) return;
    const map = from.mapOf(module);
    for (const variant of variants) {
      kept.push({ part: `code ${variant}`, id, value: output });
      if (map) kept.push({ part: `map ${variant}`, id, value: { ...map, sources: [] } });
    }
  }

  function compilerFor(given: ModuleSettings): Compiler {
    // `-l` may be asked for on the target, and changes the code.
    const [settings, withLocals] = [false, true].map((locals) => ({ ...given, locals })) as [
      typeof given,
      typeof given,
    ];
    const [source, localsSource] = [createDiskSource(settings), createDiskSource(withLocals)];
    const [plain, locals] = [variantKey(settings), variantKey(withLocals)];

    function compile(id: string): ModuleCode {
      try {
        const module = source.load(id);
        const differs = rewritesFor(module.path, module.source ?? '', { ...withLocals, explain: false }).length > 0;
        keep(id, module, source, differs ? [plain] : [plain, locals]);
        if (differs) keep(id, localsSource.load(id), localsSource, [locals]);
        return module;
      } catch (error) {
        if (!(error instanceof SourceError) || error.place.path !== splitId(id)[0]) throw error;
        const { name, message, place } = error;
        const value: Stored = { format: 'fault', name, message, place: { line: place.line, column: place.column } };
        for (const variant of [plain, locals]) kept.push({ part: `code ${variant}`, id, value });
        throw error;
      }
    }

    return { settings, source, compile };
  }

  function entries(base: string): Entry[] {
    const index: StoreIndex = {};
    const places = new Map<string, StoreIndex[string]>();
    const values: Buffer[] = [];
    let offset = 0;
    for (const { part, id, value } of kept) {
      const text = JSON.stringify(value);
      const hash = contentHash(text);
      if (!places.has(hash)) {
        const bytes = Buffer.from(text);
        places.set(hash, [offset, bytes.length]);
        values.push(bytes);
        offset += bytes.length;
      }
      index[`${part} ${fileKey(base, id)}`] = places.get(hash) as StoreIndex[string];
    }
    return [
      { kind: 'file', name: LAYOUT.values, bytes: Buffer.concat(values) },
      { kind: 'file', name: LAYOUT.index, bytes: Buffer.from(JSON.stringify(index)) },
    ];
  }

  function keepTree(path: string, program: Program): void {
    // Compressed by itself: a tree is many times the size of its text, and is seldom read.
    kept.push({ part: 'tree', id: path, value: deflateSync(JSON.stringify(program, slim)).toString('base64') });
  }

  return { compilerFor, keepTree, entries };
}
