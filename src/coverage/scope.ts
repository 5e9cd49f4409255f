import { isAbsolute, join } from 'node:path';
import picomatch from 'picomatch';
import type { CoverageConfig, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { isScript, SCRIPT_GLOB, TEST_FILES } from '../config/search.ts';
import { projectPath } from '../host/paths.ts';
import { discover } from '../runner/discover.ts';
import { createWalk } from '../runner/discovery/walk.ts';

const NEVER = [...TEST_FILES, '**/*.d.{ts,mts,cts}', '**/node_modules/**'];

/** Left out unless `include` is given. */
const NOT_SOURCE = ['{test,tests,spec}/**', '**/{__mocks__,__fixtures__}/**', '**/*.config.*', '**/.*', '**/.*/**'];

/** Without `include`, these count only where a test loads them. */
const BUILT = ['**/dist/**', '{build,coverage}/**'];

/** A folder stands for all that is in it. */
function expand(patterns: string[]): string[] {
  return patterns.flatMap((pattern) => [pattern, `${pattern.replace(/\/$/, '')}/**`]);
}

async function testingFiles(config: RunConfig): Promise<Set<string>> {
  const jobs = [...(await discover({ ...config, targets: [] })), ...(await discover(config))];
  return new Set([
    ...jobs.map(({ path }) => path),
    ...config.suites.flatMap(({ settings }) => [...settings.earlySetupFiles, ...settings.setupFiles]),
    ...config.globalSetup.map(({ path }) => path),
  ]);
}

/** The absolute paths of the files to measure, in order: those of `loaded` that count, and those never loaded. */
export async function filesToMeasure(config: RunConfig, coverage: CoverageConfig, loaded: string[]): Promise<string[]> {
  const { root } = config;
  const given = coverage.include ?? [];
  const wanted = given.filter((pattern) => !pattern.startsWith('!'));
  const negated = given.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
  const isChosen = wanted.length > 0;
  const include = isChosen ? expand(wanted) : [`**/*.${SCRIPT_GLOB}`];
  const isIncluded = picomatch(include, { dot: true });
  const isExcluded = picomatch(
    [...NEVER, ...(isChosen ? [] : NOT_SOURCE), ...expand([...coverage.exclude, ...negated])],
    { dot: true },
  );
  const search = { ...(config.suites[0] as SuiteConfig).search, hidden: false, gitignore: true };
  const found = createWalk(root)(include, root, search, isChosen ? [] : BUILT);
  const testing = await testingFiles(config);
  const reports = coverage.directory === root ? null : join(coverage.directory, '/');

  return [...new Set([...found, ...loaded])].sort().filter((path) => {
    const file = projectPath(root, path);
    if (file.startsWith('../') || isAbsolute(file) || (reports && path.startsWith(reports))) return false;
    return isScript(path) && !testing.has(path) && isIncluded(file) && !isExcluded(file);
  });
}
