import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DialectName } from '../protocol/dialects.ts';

function named(stem: string, extensions: string): string[] {
  return extensions.split(' ').map((extension) => `${stem}.${extension}`);
}

const SCRIPTS = 'ts mts cts js mjs cjs';

/** Each runner's config files, in the order in which it looks for them. */
export const CONFIG_FILES: Record<DialectName, string[]> = {
  evergreen: named('evergreen.config', `${SCRIPTS} json yaml yml`),
  vitest: named('vitest.config', SCRIPTS),
  jest: named('jest.config', 'js ts mjs mts cjs cts json'),
  mocha: named('.mocharc', 'cjs js mjs yaml yml jsonc json'),
};
export const VITE_FILES = named('vite.config', SCRIPTS);
export const WORKSPACE_FILES = ['vitest.workspace', 'vitest.projects'].flatMap((stem) =>
  named(stem, `${SCRIPTS} json`),
);

const ROOT_MARKS = new Set(['package.json', ...Object.values(CONFIG_FILES).flat(), ...WORKSPACE_FILES]);

export function namesIn(dir: string): string[] {
  try {
    return readdirSync(dir);
  } catch {
    return [];
  }
}

export function firstPresent(dir: string, names: string[]): string | undefined {
  return names.map((name) => join(dir, name)).find((path) => existsSync(path));
}

export function findUp(start: string, wanted: (dir: string) => boolean): string | undefined {
  for (let dir = start; ; dir = dirname(dir)) {
    if (wanted(dir)) return dir;
    if (dir === dirname(dir)) return undefined;
  }
}

/** The nearest folder, from `start` upwards, that has a config or a `package.json`. */
export function findRoot(start: string): string | undefined {
  return findUp(start, (dir) => namesIn(dir).some((name) => ROOT_MARKS.has(name)));
}

export function cacheDirOf(root: string): string {
  return join(root, existsSync(join(root, 'node_modules')) ? 'node_modules/.cache/evergreen' : '.evergreen');
}

/** Outside `node_modules`, the folder keeps itself out of git. */
export function prepareCacheDir(root: string): string {
  const dir = cacheDirOf(root);
  if (dirname(dir) !== root) return dir;
  try {
    if (!existsSync(join(dir, '.gitignore'))) {
      mkdirSync(dir, { recursive: true });
      writeFileSync(join(dir, '.gitignore'), '*\n');
    }
  } catch {
    // A read-only project runs without a cache.
  }
  return dir;
}
