// `readFileSync` and `writeFileSync` call other functions of `fs`, which a test may have replaced. These do not.
import { dirname } from 'node:path';
import { fs } from './originals.ts';

export function readBytes(path: string): Buffer {
  const fd = fs.openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(fs.fstatSync(fd).size);
    let length = 0;
    while (length < bytes.length) {
      const read = fs.readSync(fd, bytes, length, bytes.length - length, null);
      if (read === 0) break;
      length += read;
    }
    return bytes.subarray(0, length);
  } finally {
    fs.closeSync(fd);
  }
}

export function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let offset = 0; offset < bytes.length;) offset += fs.writeSync(fd, bytes, offset);
}

function writeTo(path: string, parts: Iterable<string | Uint8Array>, mode?: number): void {
  const fd = fs.openSync(path, 'w');
  try {
    if (mode !== undefined) fs.fchmodSync(fd, mode);
    for (const part of parts) writeAll(fd, part);
  } finally {
    fs.closeSync(fd);
  }
}

/** Writes a whole file or none of it, making its folder if need be. A link is followed and a mode is kept. */
export function writeAtomic(path: string, data: string | Uint8Array | Iterable<string>): void {
  const parts = typeof data === 'string' || data instanceof Uint8Array ? [data] : data;
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // A device or a pipe must not be renamed over.
  if (existing && !existing.isFile()) return writeTo(path, parts);
  const target = existing ? fs.realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.tmp`;
  if (!existing) fs.mkdirSync(dirname(target), { recursive: true });
  try {
    writeTo(temporary, parts, existing?.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.unlinkSync(temporary);
    throw error;
  }
}
