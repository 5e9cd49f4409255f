import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { SourceError, UsageError } from '../protocol/errors.ts';
import { parseJson } from './formats/json.ts';
import type { KeyPath, Parsed } from './formats/parsed.ts';
import type { Project } from './project.ts';
import { isScript } from './search.ts';

const MAX_BYTES = 1024 * 1024;

export interface ConfigFile<T = unknown> {
  /** Null for the object given to the API. */
  path: string | null;
  value: T;
  /** `file:line` of a key, or of the nearest one above it that is written out in the file. */
  place(keys: KeyPath): string;
}

export function inlineConfig(value: unknown): ConfigFile {
  return { path: null, value, place: () => 'config' };
}

/** The part of a file under one key, such as the `jest` of a `package.json`. */
export function section(file: ConfigFile, ...keys: KeyPath): ConfigFile {
  const value = keys.reduce<unknown>((outer, key) => (outer as Record<string, unknown> | undefined)?.[key], file.value);
  return { path: file.path, value, place: (inner) => file.place([...keys, ...inner]) };
}

async function parse(path: string, project: Project, argument: unknown, isOwn: boolean): Promise<Parsed> {
  const text = readText(path);
  if (isScript(path)) {
    const { scriptLocator } = await import('./formats/script.ts');
    return { value: await project.modules().evaluate(path, argument), offsetOf: scriptLocator(path, text), text };
  }
  if (/^\.ya?ml$/i.test(extname(path))) return (await import('./formats/yaml.ts')).parseYaml(path, text);
  if (/^(\.jsonc?)?$/i.test(extname(path))) return parseJson(path, text, isOwn ? 'refuse' : 'last-wins');
  throw new UsageError(`${projectPath(project.cwd, path)}: a config must be a .ts, .js, .mjs, .json or .yaml file.`);
}

/**
 * Reads a config in any format. A script that exports a function has it called with `argument`. Only in Evergreen's own
 * is a repeated JSON key refused: the other runners take its last value.
 */
export async function readConfigFile(
  path: string,
  project: Project,
  argument?: unknown,
  isOwn = false,
): Promise<ConfigFile> {
  const name = projectPath(project.cwd, path);
  project.sources.add(path);
  try {
    if (statSync(path).size > MAX_BYTES) throw new UsageError(`${name} is too large: a config may have up to 1 MB.`);
    const { value, offsetOf, text } = await parse(path, project, argument, isOwn);
    return { path, value, place: (keys) => `${name}:${text.slice(0, offsetOf(keys)).split(/\r\n?|\n/).length}` };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    if (error instanceof RangeError) throw new UsageError(`${name} is nested too deeply to be read.`);
    if (!(error instanceof SourceError)) throw new UsageError(`${name} cannot be read: ${(error as Error).message}`);
    throw new UsageError(`${projectPath(project.cwd, error.place.path)}:${error.place.line}: ${error.message}`);
  }
}
