// Inside a bundle, files are found and read as anywhere else, but their compiled code is looked up.
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { readBytes } from '../../host/files.ts';
import { projectPath } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import { MisuseError, SourceError } from '../../protocol/errors.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { functionOf, splitId, type ModuleCode, type ModuleSource } from '../module-code.ts';
import { readStored, variantKey, type Stored } from './store.ts';

let nodeMayLoad = false;

/** For the main process, where nothing is isolated: Node itself loads an ES module that was not packed. */
export function leaveUnpackedModulesToNode(): void {
  nodeMayLoad = true;
}

/** What went through a Jest transformer need not be text. */
function textOf(path: string): string {
  try {
    return readText(path);
  } catch {
    return readBytes(path).toString();
  }
}

function uncompiled(path: string, root: string): ModuleCode {
  if (/\.[cm]?js$/.test(path)) {
    const source = readText(path);
    const script: ModuleCode = { path, source, format: 'commonjs', code: source };
    try {
      functionOf(script);
      if (!path.endsWith('.mjs')) return script;
    } catch {
      // It is no plain CommonJS.
    }
    if (nodeMayLoad) return { path, source: null, format: 'external', code: '' };
  }
  throw new MisuseError(
    `${projectPath(root, path)} was not compiled into this bundle as it is now, and a bundle has no compiler.`,
  );
}

export function packedSource(disk: ModuleSource, settings: ModuleSettings, bundleDir: string): ModuleSource {
  const variant = variantKey(settings);
  const ids = new WeakMap<ModuleCode, string>();

  function load(id: string): ModuleCode {
    const [path] = splitId(id);
    const stored = readStored<Stored>(bundleDir, `code ${variant}`, id);
    if (stored?.format === 'fault') throw new SourceError(stored.name, stored.message, { ...stored.place, path });
    if (stored) {
      const module = { ...stored, path, source: id.startsWith('data:') ? null : textOf(path) };
      ids.set(module, id);
      return module;
    }
    try {
      // Data, and the CommonJS of packages, need no compiler.
      return disk.load(id);
    } catch (error) {
      if (error instanceof SourceError) throw error;
      return uncompiled(path, settings.root);
    }
  }

  function mapOf(module: ModuleCode): EncodedSourceMap | undefined {
    try {
      const id = ids.get(module);
      const map = id && readStored<EncodedSourceMap>(bundleDir, `map ${variant}`, id);
      return map ? { ...map, sources: [module.path] } : undefined;
    } catch {
      // A test has removed the file since it was loaded.
      return undefined;
    }
  }

  return { ...disk, load, mapOf };
}
