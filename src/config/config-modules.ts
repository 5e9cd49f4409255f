import { defaultModuleSettings } from '../compile/defaults.ts';
import { clearTimeout, setTimeout } from '../host/originals.ts';
import { isDependency, projectPath } from '../host/paths.ts';
import { createLoader } from '../modules/loader.ts';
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

export function createConfigModules(project: Project, cacheDir: string | null): ConfigModules {
  const settings = { ...defaultModuleSettings(project.root, cacheDir), explain: false };
  const loader = createLoader(settings, { provide: (specifier) => standIn(specifier, project) });
  const ownFiles = (): string[] => [...loader.dependencies().loaded.keys()].filter((file) => !isDependency(file));

  async function exportOf(path: string, argument: unknown): Promise<unknown> {
    const module = await loader.importFile(path);
    if (Object.keys(module).length === 0) {
      throw new UsageError(`${projectPath(project.cwd, path)} exports nothing. Write "export default { ... }".`);
    }
    const exported: unknown = await ('default' in module ? module.default : { ...module });
    return typeof exported === 'function' ? exported(argument) : exported;
  }

  return {
    async evaluate(path, argument) {
      let timer: NodeJS.Timeout | undefined;
      const overdue = new Promise((_, reject) => {
        const message = `${projectPath(project.cwd, path)} was still loading after ${LOAD_SECONDS} s.`;
        timer = setTimeout(() => reject(new UsageError(message)), LOAD_SECONDS * 1000);
      });
      try {
        return await Promise.race([exportOf(path, argument), overdue]);
      } catch (error) {
        throw loadError(error, path, [path, ...ownFiles()], project.cwd);
      } finally {
        clearTimeout(timer);
        for (const file of ownFiles()) project.sources.add(file);
        loader.flush();
      }
    },
    resolve(specifier, from) {
      try {
        return loader.resolve(specifier, from);
      } catch {
        return undefined;
      }
    },
  };
}
