// `evergreen-test/node`: Evergreen as a library.
import { loadConfig } from './config/load.ts';
import type { UserConfig } from './config/user-config.ts';
import type { Report, RunError } from './protocol/results.ts';
import { listTests, runTests } from './runner/run.ts';

export { screenshots } from './plugins/screenshots/plugin.ts';
export { githubReporter } from './reporters/github.ts';
export { htmlReporter } from './reporters/html/html.ts';
export { junitReporter } from './reporters/junit.ts';
export { jsonReporter } from './reporters/json.ts';
export { terminalReporter } from './reporters/terminal/terminal.ts';

export type { UserConfig } from './config/user-config.ts';
export type { Reporter, RunEvent } from './protocol/events.ts';
export type { Failure } from './protocol/failure.ts';
export type { Plugin, PluginTest, WorkerHooks } from './protocol/plugins.ts';
export type { Report, RunError, TestResult } from './protocol/results.ts';

type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Own } } ? Own : { readonly aborted: boolean };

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
