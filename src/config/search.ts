import type { Pattern } from '../protocol/selection.ts';

/** A path, glob or id in the config. `place` gives its file and line, which are only looked up for a complaint. */
export interface Entry {
  text: string;
  place(): string;
}

export interface GroupConfig {
  /** Null takes all the suite's test files. */
  include: Entry[] | null;
  exclude: Entry[];
  pattern: Pattern | null;
}

/** Where one suite's test files are. */
export interface TestSearch {
  /** The folder that the globs are relative to. */
  base: string;
  /** Globs, files and folders. */
  include: string[];
  exclude: string[];
  /** Globs of source files, which are test files too where they mention `import.meta.vitest`. */
  inSource?: string[];
  /** From `--exclude`, which adds to the config's. */
  alsoExclude: string[];
  /** Where the user's own `include` stands, to say so when it matches nothing. */
  includePlace: (() => string) | null;
  /** Jest's way: when not empty, every file in these folders is a candidate, and `include` is not used. */
  roots: string[];
  /** Over absolute paths written with `/`. A file must match one of `matching`, if any, and none of `ignoring`. */
  matching: Pattern[];
  ignoring: Pattern[];
  /** Whether hidden folders are searched. */
  hidden: boolean;
  gitignore: boolean;
  /** Mocha's way: these globs pick the tests of any folder that is named, and a named glob takes all that it matches. */
  inFolder: string[] | null;
  /** Files run by path, or in the order of the `include` entries that found them. */
  order: 'path' | 'found';
  /** A suite's own folder and enabled groups, whose entries are relative to that folder. */
  scope: { dir: string; place(): string; groups: GroupConfig[] | null } | null;
}

export const SCRIPT_GLOB = '{ts,tsx,mts,cts,js,jsx,mjs,cjs}';

export const TEST_FILES = ['*.test', '*.spec', '*_test', 'test_*', '__tests__/**/*'].map(
  (name) => `**/${name}.${SCRIPT_GLOB}`,
);

export function isScript(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(path);
}
