import { defaultModuleSettings } from '../compile/defaults.ts';
import type { ReporterEntry } from '../config/run-config.ts';
import { projectPath } from '../host/paths.ts';
import { createLoader } from '../modules/loader.ts';
import { SourceError, UsageError } from '../protocol/errors.ts';
import type { Reporter } from '../protocol/events.ts';
import { checkReporter } from './check-reporter.ts';

type Options = Record<string, unknown>;

function instantiate(exported: unknown, options: Options): unknown {
  if (typeof exported !== 'function') return exported;
  const { prototype } = exported as { prototype?: Reporter };
  const isClass = /^class\b/.test(Function.prototype.toString.call(exported)) || prototype?.onEvent || prototype?.onEnd;
  return isClass ? Reflect.construct(exported, [options]) : exported(options);
}

function describe(error: unknown, root: string): string {
  if (!(error instanceof SourceError)) return error instanceof Error ? error.message : String(error);
  return `${projectPath(root, error.place.path)}:${error.place.line}: ${error.message}`;
}

/** Loads a module whose default export is a reporter, or a function or class that makes one, or that is one itself. */
export async function loadReporter(
  modulePath: string,
  { path, options }: ReporterEntry,
  { root, cacheDir }: { root: string; cacheDir: string | null },
): Promise<Reporter> {
  const name = `reporter ${projectPath(root, modulePath)}`;
  const given = path === null ? options : { ...options, path };
  const loader = createLoader(defaultModuleSettings(root, cacheDir));
  let exported: unknown;
  let made: unknown;
  try {
    const exports = await loader.importFile(modulePath);
    exported = exports.default ?? exports;
    made = await instantiate(exported, given);
  } catch (cause) {
    throw new UsageError(`${name} could not be loaded: ${describe(cause, root)}`, { cause });
  }
  const [unused] = Object.keys(given);
  if (unused !== undefined && typeof exported !== 'function') {
    throw new UsageError(`${name} cannot be given "${unused}": export a function or a class that takes the options`);
  }
  return checkReporter(made, name);
}
