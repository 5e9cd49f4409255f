import { resolve, sep } from 'node:path';
import type { Pattern } from '../../protocol/selection.ts';
import { escapePattern } from '../patterns.ts';
import type { Options, Reading } from './options.ts';

/** Reads the values of a Jest config in which `<rootDir>` may stand. */
export interface JestPaths {
  rootDir: string;
  fill(text: string): string;
  pattern(key: string, source: string): Pattern;
  patterns(key: string): Pattern[] | undefined;
  folders(key: string): string[] | undefined;
  module(key: string, name: string): string;
  modules(key: string): string[] | undefined;
}

export function jestPaths(jest: Options, dir: string, { project }: Reading): JestPaths {
  const rootDir = resolve(dir, jest.text('rootDir')?.replace('<rootDir>', '.') ?? '.');
  const fill = (text: string): string =>
    text.replace(/<rootDir>[\\/]?/g, (mark) => (mark.endsWith('>') && text === mark ? rootDir : rootDir + sep));
  const literalRoot = escapePattern(rootDir.replaceAll(sep, '/'));
  const pattern = (key: string, source: string): Pattern =>
    jest.pattern(
      key,
      source.replace(/<rootDir>(\/\.(?=\/))?/g, () => literalRoot),
    );
  const module = (key: string, name: string): string => project.findModule(fill(name), rootDir, jest.place(key));
  return {
    rootDir,
    fill,
    pattern,
    module,
    patterns: (key) => jest.texts(key)?.map((source) => pattern(key, source)),
    folders: (key) => jest.texts(key)?.map((name) => resolve(rootDir, fill(name))),
    modules: (key) => jest.texts(key)?.map((name) => module(key, name)),
  };
}
