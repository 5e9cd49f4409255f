// One file for each module and way of compiling it. An entry holds the very source that it was made from, so no edit
// can be mistaken for the old text, and a checksum, so a damaged entry is only a miss.
import { basename, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { readBytes, writeAtomic } from '../host/files.ts';
import { BUILD_DIGEST } from '../host/installation.ts';
import { parseJson, stringifyJson } from '../host/originals.ts';

export interface CacheKey {
  path: string;
  /** All else that the result depends on. */
  recipe: string;
  source: string;
}

export interface CacheEntry<Facts> {
  facts: Facts;
  text: string;
}

export interface Cache {
  read<Facts>(key: CacheKey): CacheEntry<Facts> | undefined;
  write<Facts>(key: CacheKey, entry: CacheEntry<Facts>): void;
}

const checksum = (data: string | Buffer): string => crc32(data).toString(16).padStart(8, '0');

export function createCache(cacheDir: string | null): Cache {
  if (cacheDir === null) return { read: () => undefined, write: () => {} };
  const fileOf = ({ path, recipe }: CacheKey): string =>
    join(cacheDir, 'modules', `${basename(path).replace(/\W/g, '_').slice(0, 40)}-${checksum(path + recipe)}`);
  const headOf = ({ path, recipe, source }: CacheKey): Buffer =>
    Buffer.from(`${BUILD_DIGEST}\0${path}\0${recipe}\0${source.length}\0${source}`);
  let writable = true;

  return {
    read(key) {
      try {
        const bytes = readBytes(fileOf(key));
        const head = headOf(key);
        const start = 8 + head.length;
        const rest = bytes.subarray(start);
        if (!head.equals(bytes.subarray(8, start)) || bytes.toString('latin1', 0, 8) !== checksum(rest))
          return undefined;
        const split = rest.indexOf(10);
        return { facts: parseJson(rest.toString('utf8', 0, split)), text: rest.toString('utf8', split + 1) };
      } catch {
        return undefined;
      }
    },
    write(key, { facts, text }) {
      if (!writable) return;
      const rest = Buffer.from(`${stringifyJson(facts)}\n${text}`);
      try {
        writeAtomic(fileOf(key), Buffer.concat([Buffer.from(checksum(rest)), headOf(key), rest]));
      } catch {
        // Read-only or full. The run goes on without it.
        writable = false;
      }
    },
  };
}
