// What the compilers made when a bundle was written: a file of JSON values, read piece by piece, and its index.
import { isAbsolute, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { readBytes } from '../../host/files.ts';
import { fs, parseJson, stringifyJson } from '../../host/originals.ts';
import { projectPath } from '../../host/paths.ts';
import type { SourceError } from '../../protocol/errors.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { splitId, type Output } from '../module-code.ts';

/** Places inside an unpacked bundle. `files` mirrors the folder that holds all that was packed. */
export const LAYOUT = {
  files: 'files',
  runner: 'node_modules/evergreen-test',
  values: 'compiled.values',
  index: 'compiled.json',
  manifest: 'bundle.json',
} as const;

export type StoreIndex = Record<string, [offset: number, length: number]>;

export type Stored = Output | { format: 'fault'; name: string; message: string; place: Omit<Place, 'path'> };
type Place = SourceError['place'];

/** Holds the file's checksum, so that a file which a test has rewritten is never taken for the packed one. */
export function fileKey(base: string, id: string): string {
  const [path, query] = splitId(id);
  return isAbsolute(path) ? `${crc32(readBytes(path))} ${projectPath(base, path)}${query}` : id;
}

/** Stands for the settings that change compiled code, but for those that are paths and so differ between machines. */
export function variantKey(settings: ModuleSettings): number {
  const { define, jsx, defaultImport, moduleMocks, imports, explain, locals, root, tsconfig, transforms } = settings;
  const tools = [tsconfig && projectPath(root, tsconfig), transforms.map(({ module }) => module !== null)];
  return crc32(stringifyJson([define, jsx, defaultImport, moduleMocks, imports, explain, locals, tools]));
}

let index: StoreIndex | undefined;

/** `part` is `tree`, or `code` or `map` with a variant. */
export function readStored<T>(bundleDir: string, part: string, id: string): T | undefined {
  index ??= parseJson(readBytes(join(bundleDir, LAYOUT.index)).toString()) as StoreIndex;
  const [offset, length] = index[`${part} ${fileKey(join(bundleDir, LAYOUT.files), id)}`] ?? [];
  if (length === undefined) return undefined;
  const bytes = Buffer.allocUnsafe(length);
  const fd = fs.openSync(join(bundleDir, LAYOUT.values), 'r');
  try {
    fs.readSync(fd, bytes, 0, length, offset as number);
  } finally {
    fs.closeSync(fd);
  }
  return parseJson(bytes.toString()) as T;
}
