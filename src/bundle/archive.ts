// The contents of a bundle: a line of JSON that lists the entries, then their bytes, compressed as one.
import { chmodSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

/** Names are relative to the top of the archive and written with `/`, as is a link's target. */
export type Entry =
  | { kind: 'file'; name: string; bytes: Buffer; executable?: boolean }
  | { kind: 'folder'; name: string }
  | { kind: 'link'; name: string; target: string };

type Listed = Exclude<Entry, { kind: 'file' }> | { kind: 'file'; name: string; bytes: number; executable?: boolean };

export function archive(entries: Entry[]): Buffer {
  const list = entries.map((entry): Listed =>
    entry.kind === 'file' ? { ...entry, bytes: entry.bytes.length } : entry,
  );
  const contents = entries.flatMap((entry) => (entry.kind === 'file' ? [entry.bytes] : []));
  return brotliCompressSync(Buffer.concat([Buffer.from(`${JSON.stringify(list)}\n`), ...contents]), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 },
  });
}

function link(target: string, path: string, isFile: boolean): void {
  try {
    symlinkSync(target, path, isFile ? 'file' : 'junction');
  } catch {
    // Windows allows a link to a file only to some users, and some file systems have none at all.
    cpSync(target, path, { recursive: true });
  }
}

export function extract(compressed: Buffer, into: string): void {
  const whole = brotliDecompressSync(compressed);
  let offset = whole.indexOf(10) + 1;
  const list = JSON.parse(whole.toString('utf8', 0, offset)) as Listed[];
  const folders = list.map(({ kind, name }) => join(into, kind === 'folder' ? name : dirname(name)));
  for (const folder of new Set(folders)) mkdirSync(folder, { recursive: true });
  const files = new Set<string>();
  for (const entry of list) {
    if (entry.kind !== 'file') continue;
    writeFileSync(join(into, entry.name), whole.subarray(offset, (offset += entry.bytes)));
    if (entry.executable) chmodSync(join(into, entry.name), 0o755);
    files.add(entry.name);
  }
  for (const entry of list) {
    if (entry.kind === 'link') link(join(into, entry.target), join(into, entry.name), files.has(entry.target));
  }
}
