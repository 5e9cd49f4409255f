import { defaultModuleSettings } from '../compile/defaults.ts';
import { clearTimeout, setTimeout } from '../host/originals.ts';
import { isDependency, projectPath } from '../host/paths.ts';
import { createLoader, type Loader } from '../modules/loader.ts';
import { SourceError, UsageError } from '../protocol/errors.ts';
import type { Project } from './project.ts';
import { standIn } from './stand-ins.ts';

const LOAD_SECONDS = 30;

/** Runs configs that are programs, and finds the modules that configs name. */
export interface ConfigModules {
  /** What the file exports. A function is called with `argument`, and a promise awaited. */
  evaluate(path: string, argument: unknown): Promise<unknown>;
  resolve(specifier: string, from: string): string | undefined;
}

/** Names the innermost line of the project's own that the error came through. */
function loadError(error: unknown, path: string, files: string[], cwd: string): Error {
  if (error instanceof SourceError || error instanceof UsageError) return error;
  const frames = error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
  const places = frames.flatMap((frame) =>
    files.flatMap((file) =>
      frame.includes(`${file}:`) ? `${projectPath(cwd, file)}:${parseInt(frame.split(`${file}:`)[1] as string)}` : [],
    ),
  );
  const { inspect } = require('node:util') as typeof import('node:util');
  const reason = error instanceof Error ? `${error.name}: ${error.message}` : inspect(error);
  return new UsageError(`${places[0] ?? projectPath(cwd, path)}: the config could not be loaded. ${reason}`);
}

async function exportOf(loader: Loader, path: string, argument: unknown, cwd: string): Promise<unknown> {
  const module = await loader.importFile(path);
  const named = Object.keys(module).length > 0 ? { ...module } : undefined;
  const exported: unknown = await ('default' in module ? module.default : named);
  const value: unknown = await (typeof exported === 'function' ? exported(argument) : exported);
  if (value !== undefined && value !== null) return value;
  throw new UsageError(`${projectPath(cwd, path)} exports nothing. Write "export default { ... }".`);
}

async function evaluate(loader: Loader, path: string, argument: unknown, { cwd, sources }: Project): Promise<unknown> {
  const ownFiles = (): string[] => [...loader.dependencies().loaded.keys()].filter((file) => !isDependency(file));
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise((_, reject) => {
    const message = `${projectPath(cwd, path)} was still loading after ${LOAD_SECONDS} s.`;
    timer = setTimeout(() => reject(new UsageError(message)), LOAD_SECONDS * 1000);
  });
  try {
    return await Promise.race([exportOf(loader, path, argument, cwd), overdue]);
  } catch (error) {
    throw loadError(error, path, [path, ...ownFiles()], cwd);
  } finally {
    clearTimeout(timer);
    for (const file of ownFiles()) sources.add(file);
  }
}

export function createConfigModules(project: Project, cacheDir: string | null): ConfigModules {
  const settings = defaultModuleSettings(project.root, cacheDir);
  const provided = new Map<string, object | undefined>();
  const provide = (specifier: string): object | undefined => {
    if (!provided.has(specifier)) provided.set(specifier, standIn(specifier, project));
    return provided.get(specifier);
  };
  let loader = createLoader(settings, { provide });

  function resolve(specifier: string, from: string): string | undefined {
    try {
      return loader.resolve(specifier, from);
    } catch {
      return undefined;
    }
  }

  return {
    resolve,
    async evaluate(path, argument) {
      try {
        return await evaluate(loader, path, argument, project);
      } catch (error) {
        // A plugin may want more of Vite than the stand-in has. Where the real one is installed, it gets a turn.
        if (!provided.get('vite') || !resolve('vite/package.json', path)) throw error;
        provided.set('vite', undefined);
        loader = createLoader(settings, { provide });
        return evaluate(loader, path, argument, project);
      }
    },
  };
}
