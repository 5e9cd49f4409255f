import nodeFs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Aspect } from '../protocol/recording.ts';
import { intercept } from './intercept.ts';
import { fs } from './originals.ts';

/** `prefix` is the start of a name that `mkdtemp` will finish. */
export type Access = Aspect | 'write' | 'prefix';

type Use = Access | 'open' | 'list' | 'tree' | 'make' | null;

/** What each function does with its first arguments. Streams go through `open`. */
const USES: Record<string, Use[]> = {
  access: ['presence'],
  exists: ['presence'],
  realpath: ['presence'],
  readlink: ['stats'],
  stat: ['stats'],
  lstat: ['stats'],
  readFile: ['content'],
  openAsBlob: ['content'],
  open: ['open'],
  readdir: ['list'],
  opendir: ['list'],
  copyFile: ['content', 'write'],
  cp: ['tree', 'write'],
  link: ['content', 'write'],
  symlink: [null, 'write'],
  rename: ['write', 'write'],
  mkdtemp: ['prefix'],
  mkdir: ['make'],
  ...Object.fromEntries(
    ['writeFile', 'appendFile', 'truncate', 'rm', 'rmdir', 'unlink', 'chmod', 'utimes'].map((name) => [
      name,
      ['write'],
    ]),
  ),
};

const { O_WRONLY, O_RDWR, O_TRUNC } = nodeFs.constants;

function toPath(value: unknown): string | null {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  const href = (value as { href?: unknown } | null | undefined)?.href;
  return typeof href === 'string' ? fileURLToPath(href) : null;
}

function openAccesses(flags: unknown): Access[] {
  if (typeof flags === 'string')
    return flags.includes('w') ? ['write'] : flagged(!/^a[xs]?$/.test(flags), /[a+]/.test(flags));
  if (typeof flags !== 'number') return ['content'];
  return flagged((flags & (O_WRONLY | O_TRUNC)) === 0, (flags & (O_WRONLY | O_RDWR)) !== 0);
}

function flagged(reads: boolean, writes: boolean): Access[] {
  return [...(reads ? (['content'] as const) : []), ...(writes ? (['write'] as const) : [])];
}

/** Tells `listener` of each path that is about to be used through `node:fs`. Returns the way to stop. */
export function observeFs(listener: (path: string, access: Access) => void): () => void {
  function tree(folder: string, withContent: boolean): void {
    listener(folder, 'entries');
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) tree(join(folder, entry.name), withContent);
      else if (withContent) listener(join(folder, entry.name), 'content');
    }
  }

  function report(given: string, use: NonNullable<Use>, options: unknown): void {
    const path = resolve(given);
    if (use === 'open') {
      for (const access of openAccesses(options)) listener(path, access);
    } else if (use === 'tree') {
      listener(path, 'content');
      tree(path, true);
    } else if (use === 'list') {
      if ((options as { recursive?: boolean } | undefined)?.recursive) tree(path, false);
      else listener(path, 'entries');
    } else if (use === 'make') {
      // A folder that is there already, with all that is in it, does not become the caller's own.
      for (let at = path; !fs.existsSync(at) && dirname(at) !== at; at = dirname(at)) listener(at, 'write');
    } else if (use === 'prefix') {
      listener(resolve(`${given}X`).slice(0, -1), use);
    } else listener(path, use);
  }

  let busy = false;
  const observer = (uses: Use[]) => (args: unknown[]) => {
    if (busy) return;
    busy = true;
    for (let index = 0; index < uses.length; index++) {
      try {
        const path = toPath(args[index]);
        const use = uses[index];
        if (path !== null && use) report(path, use, args[1]);
      } catch {
        // A bad argument or a missing folder is for the call itself to report.
      }
    }
    busy = false;
  };

  const undo = Object.entries(USES).flatMap(([name, uses]) => [
    intercept(nodeFs, name, observer(uses)),
    intercept(nodeFs, `${name}Sync`, observer(uses)),
    intercept(nodeFs.promises, name, observer(uses)),
  ]);
  undo.push(intercept(nodeFs.realpathSync, 'native', observer(['presence'])));
  syncBuiltinESMExports();
  return () => {
    for (const restore of undo) restore();
    syncBuiltinESMExports();
  };
}
