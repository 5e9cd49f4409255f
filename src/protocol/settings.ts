import type { Rules } from './dialects.ts';
import type { Pattern } from './selection.ts';

/** All that decides how a module is found and compiled. Every path is absolute. */
export interface ModuleSettings {
  root: string;
  /** Null turns the disk cache off. */
  cacheDir: string | null;
  conditions: string[];
  /** A string matches a whole specifier or its first folders; a pattern is replaced as `String.replace` does. */
  alias: { find: string | Pattern; replacement: string }[];
  /** Jest's `moduleNameMapper`: the whole specifier becomes the first target that resolves, with `$1` filled in. */
  nameMap: { pattern: Pattern; targets: string[] }[];
  /** Further folders searched for bare specifiers. */
  modulePaths: string[];
  /** Names searched upwards for bare specifiers; `node_modules` by default. */
  moduleDirectories: string[];
  /** With their dots. Null for the defaults. */
  extensions: string[] | null;
  /** Folders whose `__mocks__` stand in for packages. */
  mockRoots: string[];
  /** Expression to source text. */
  define: Record<string, string>;
  /** Package names, or root-relative globs, evaluated once for each worker. */
  keepLoaded: string[];
  /** Jest transformers that esbuild does not stand in for. A null module means that esbuild takes the match. */
  transforms: {
    pattern: Pattern;
    module: string | null;
    /** A transformer for the matches that esbuild cannot parse. */
    fallback?: string;
    options: unknown;
  }[];
  transformIgnore: Pattern[];
  /** Overrides tsconfig's JSX options. */
  jsx: { runtime?: 'automatic' | 'classic'; importSource?: string; factory?: string; fragment?: string };
  /** A tsconfig to use in place of each file's nearest. */
  tsconfig: string | null;
  defaultImport: Rules['defaultImport'];
  moduleMocks: Rules['moduleMocks'];
  imports: Rules['imports'];
  cssModules: Rules['cssModules'];
  /** Jest's `automock`. */
  automock: boolean;
  /** Rewrite assertions to record their values. */
  explain: boolean;
  /** `-l`. */
  locals: boolean;
  /** Record which functions run, for `watch` and `--affected`. */
  record: boolean;
}

export interface SnapshotSettings {
  /** `all` is `-u`; `none` is CI without it. */
  update: 'all' | 'new' | 'none';
  /** pretty-format's options. */
  format: Record<string, unknown>;
  /** Absolute paths of serializer modules. */
  serializers: string[];
}

/** What happens to mocks before each test. */
export interface MockSettings {
  clear: boolean;
  reset: boolean;
  restore: boolean;
  resetModules: boolean;
  unstubEnvs: boolean;
  unstubGlobals: boolean;
  /** Defaults for `useFakeTimers`, in the dialect's words; Jest's `enableGlobally` included. */
  fakeTimers: Record<string, unknown>;
}

export type IsolationMode = 'restore' | 'process' | 'none';

/** All that a worker needs to run a suite's files, as plain data. */
export interface Settings {
  root: string;
  suite: string | null;
  rules: Rules;
  modules: ModuleSettings;
  snapshots: SnapshotSettings;
  mocks: MockSettings;
  /** Milliseconds; 0 for none. */
  timeout: number;
  hookTimeout: number;
  retry: number;
  concurrency: { level: 'file' | 'describe' | 'test'; max: number };
  /** Shuffles tests when not null. */
  seed: number | null;
  /** `.only` is an ordinary thing here: outside CI, or with `--allow-only`. */
  allowOnly: boolean;
  /** Every test must make an assertion. */
  requireAssertions: boolean;
  /** Absolute paths, run before the test API is there: Jest's `setupFiles`. */
  earlySetupFiles: string[];
  /** Absolute paths, run before each test file; before the first only where files share everything. */
  setupFiles: string[];
  /** Whether `describe`, `it`, the hooks and `expect` are globals. */
  globals: boolean;
  /** Jest's `globals`: values put on the global object. */
  globalValues: Record<string, unknown>;
  /** Null unsets a variable. */
  env: Record<string, string | null>;
  /** `node`, `jsdom`, `happy-dom`, or the path of a module. */
  environment: string;
  /** Over absolute paths written with `/`. The first that matches a file takes the place of `environment`. */
  environmentsByPath?: { pattern: Pattern; environment: string }[];
  environmentOptions: Record<string, unknown>;
  isolate: IsolationMode;
  /** The files run one after another on one worker. */
  serial: boolean;
  /** Whether a running test or hook may call `describe`. */
  lateDefinitions?: boolean;
  detectLeaks: boolean;
  /** False with `-s`. */
  capture: boolean;
  /** Longer explanations: `-vv`, or CI. */
  fullExplanations: boolean;
  /** Listings for frames that are not the user's, too. */
  fullTrace: boolean;
  coverage: boolean;
  profile: boolean;
  /** In watch mode, the file in which workers name each path before a test writes to it. */
  writeJournal?: string;
}

/** Whether every file runs in one process and shares all of it, as under Mocha. */
export function sharesOneProcess({ serial, isolate }: Settings): boolean {
  return serial && isolate === 'none';
}
