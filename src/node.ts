// `evergreen-test/node`: Evergreen as a library.
import { resolve } from 'node:path';
import { loadConfig } from './config/load.ts';
import type { UserConfig } from './config/user-config.ts';
import type { Reporter } from './protocol/events.ts';
import type { Report, RunError } from './protocol/results.ts';
import type { DocumentEntry } from './reporters/document.ts';
import { htmlReporter as html } from './reporters/html/html.ts';
import { junitReporter as junit } from './reporters/junit.ts';
import { listTests, runTests } from './runner/run.ts';

export { screenshots } from './plugins/screenshots/plugin.ts';
export { githubReporter } from './reporters/github.ts';
export { jsonReporter } from './reporters/json.ts';
export { terminalReporter } from './reporters/terminal/terminal.ts';

export type { UserConfig } from './config/user-config.ts';
export type { Reporter, RunEvent } from './protocol/events.ts';
export type { Failure } from './protocol/failure.ts';
export type { Plugin, PluginTest, WorkerHooks } from './protocol/plugins.ts';
export type { Report, RunError, TestResult } from './protocol/results.ts';

type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Own } } ? Own : { readonly aborted: boolean };

/** Paths are from the working directory. */
export interface DocumentOptions {
  path?: string;
  title?: string;
  description?: string;
  /** A Nunjucks template that is written in place of the built-in document. */
  template?: string;
}

function entryOf({ path, ...options }: DocumentOptions): DocumentEntry {
  return { path: path ? resolve(path) : null, options };
}

/** Without a path it writes `evergreen-report.html`. */
export function htmlReporter(options: DocumentOptions = {}): Reporter {
  return html(entryOf(options), process.cwd());
}

/** Without a path it writes to stdout. */
export function junitReporter(options: DocumentOptions = {}): Reporter {
  return junit(entryOf(options), process.cwd());
}

export interface Collection {
  suites: { name: string | null; ids: string[] }[];
  /** Files that would not load. */
  errors: RunError[];
  exitCode: number;
}

/** Loads the test files and gives their ids. No test runs. */
export async function collect(config?: UserConfig): Promise<Collection> {
  return listTests(await loadConfig({ cwd: process.cwd(), inline: config }));
}

/** Runs the tests and resolves to the report. It rejects for a wrong config, and never ends the process. */
export async function run(config?: UserConfig & { signal?: Signal }, options?: { signal?: Signal }): Promise<Report> {
  const { signal = options?.signal, ...inline } = config ?? {};
  const isEmpty = Object.keys(inline).length === 0;
  return runTests(await loadConfig({ cwd: process.cwd(), inline: isEmpty ? undefined : inline }), { signal });
}
