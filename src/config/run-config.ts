import type { DialectName } from '../protocol/dialects.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Plugin } from '../protocol/plugins.ts';
import type { Expression, Pattern, Selection } from '../protocol/selection.ts';
import type { Settings } from '../protocol/settings.ts';
import type { TestSearch } from './search.ts';

export interface TerminalOptions {
  /** -1 for `-q`, 1 for `-v`, 2 for `-vv`. */
  verbosity: number;
  traceback: 'auto' | 'long' | 'short' | 'line' | 'native' | 'no';
  fullTrace: boolean;
  /** The letters of `-r`; `fE` by default. */
  summary: string;
  /** `--durations`; 0 lists every test. */
  durations: number | null;
  color: 'auto' | 'always' | 'never';
}

export interface ReporterEntry {
  /** A built-in's name, a module's absolute path, or the reporter itself. */
  use: string | Reporter;
  /** Absolute. Null for stdout or the reporter's default place. */
  path: string | null;
  options: Record<string, unknown>;
}

export interface PluginEntry {
  /** A built-in's name, a module's path or package name as written, or the plugin itself. */
  use: string | Plugin;
  options: Record<string, unknown>;
}

export interface CoverageConfig {
  /** Absolute. */
  directory: string;
  reporters: string[];
  /** Root-relative globs. Null takes every source file of the project. */
  include: string[] | null;
  exclude: string[];
  thresholds: Partial<Record<'lines' | 'branches' | 'functions' | 'statements', number>>;
}

export interface SuiteConfig {
  /** Null for the one suite of a project that names none. */
  name: string | null;
  settings: Settings;
  search: TestSearch;
  /** How many of its files may run at once. */
  maxFiles?: number;
  timeoutTotal: number | null;
}

/** A module that runs once in the main process. */
export interface GlobalSetup {
  path: string;
  /** Whose calling convention it follows. */
  style: 'setup' | 'jest-setup' | 'jest-teardown' | 'mocha';
}

/** The config file, the other runner's config and the flags, merged and checked. Every path is absolute. */
export interface RunConfig {
  root: string;
  cwd: string;
  cacheDir: string;
  dialect: DialectName;
  /** Every file that this was read from, with what those import. */
  sources: string[];
  /** The user's own object, for plugins. */
  user: Record<string, unknown>;
  /** Lines for the header. */
  notes: string[];
  /** What is not supported, each said once. */
  warnings: string[];
  /** The suites chosen to run; at least one. */
  suites: SuiteConfig[];
  workers: number;
  /** Files run in the order found, on one worker, and all are loaded before any test runs, as under Mocha. */
  serial: boolean;
  /** Further arguments for each worker's Node. */
  nodeArguments: string[];
  timeoutTotal: number | null;
  globalSetup: GlobalSetup[];
  /** Values for `inject` from the config itself. */
  provide: Record<string, unknown>;
  plugins: PluginEntry[];
  reporters: ReporterEntry[];
  terminal: TerminalOptions;
  coverage: CoverageConfig | null;
  /** The arguments as typed: files, folders, globs, `file:line`, ids and bare words. */
  targets: string[];
  keyword: Expression | null;
  tags: Expression | null;
  namePattern: Pattern | null;
  fullName: Selection['fullName'] | null;
  maxFail: number | null;
  history: 'last-failed' | 'failed-first' | 'stepwise' | null;
  seed: number | null;
  shard: { index: number; count: number; timings: string | null } | null;
  affected: boolean;
  /** The git ref of `--changed`. */
  changed: string | null;
  passWithNoTests: boolean;
  /** The `[host:]port` of `--inspect-brk`. */
  inspect: string | null;
  profile: boolean;
}

/** One file of one suite, and which of its tests to run. */
export interface Job {
  path: string;
  file: string;
  suite: SuiteConfig;
  selection: Selection;
}
