import type { Stats } from 'node:fs';
import { createHash } from 'node:crypto';
import type { Aspect } from '../protocol/recording.ts';
import { readBytes } from './files.ts';
import { fs } from './originals.ts';

export const MISSING = 'missing';
export const FOLDER = 'folder';

/** A larger file is known by its size and times. */
const MAX_HASHED_BYTES = 16 * 1024 * 1024;

export function digestOf(data: string | Uint8Array): string {
  return createHash('sha1').update(data).digest('base64url');
}

function fileState(path: string, stats: Stats, aspect: Aspect): string {
  if (aspect === 'stats') return `${stats.size} ${stats.mtimeMs} ${stats.mode}`;
  if (aspect !== 'content') return 'file';
  return stats.size > MAX_HASHED_BYTES ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : digestOf(readBytes(path));
}

function folderState(path: string, aspect: Aspect): string {
  if (aspect !== 'entries') return FOLDER;
  const names = fs
    .readdirSync(path, { withFileTypes: true })
    .map((entry) => entry.name + (entry.isDirectory() ? '/' : ''));
  return digestOf(names.toSorted().join('\0'));
}

/** A short text that differs whenever that aspect of the path does. It never throws, and never opens a pipe. */
export function pathState(path: string, aspect: Aspect): string {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) return MISSING;
    if (stats.isDirectory()) return folderState(path, aspect);
    return stats.isFile() ? fileState(path, stats, aspect) : 'special';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOTDIR' || code === 'ENOENT' ? MISSING : `unreadable ${code}`;
  }
}
